#include "read/point_layers.hpp"

#include <cpl_conv.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/feature_cursor.hpp"
#include "gdal/fields.hpp"
#include "gdal/layer_choice.hpp"
#include "gdal/messages.hpp"
#include "text/header_row.hpp"

namespace vorojoin {
namespace {

using InputLayers = std::vector<const InputLayer*>;

std::string quoted_names(std::span<const InputLayer* const> layers) {
  std::vector<std::string> names;
  for (const InputLayer* layer : layers) {
    names.push_back(excerpt(layer->name));
  }
  return listed(names);
}

/// Waypoints, else track points, else route points.
InputLayers gpx_layer(const Dataset& dataset, InputLayers filled) {
  std::stable_partition(filled.begin(), filled.end(),
                        [](const InputLayer* layer) { return layer->name != "route_points"; });
  if (filled.size() > 1) {
    dataset.notices().warn(fmt::format(
        "{}: only its {} were read; it also has {}, which --points-layer chooses", dataset.path(),
        filled.front()->name, quoted_names(std::span(filled).subspan(1))));
  }
  return {filled.front()};
}

bool is_table_with_location(const InputLayer& layer, const PointRequest& request) {
  constexpr std::size_t enough_rows = 30;
  if (layer.ogr->GetGeomType() != wkbNone) {
    return false;
  }
  const GdalMessages left_for_the_cursor;
  const OGRFeatureDefn* const definition = layer.ogr->GetLayerDefn();
  std::vector<SampleRow> rows(1);
  for (int i = 0; i < definition->GetFieldCount(); ++i) {
    rows[0].emplace_back(definition->GetFieldDefn(i)->GetNameRef());
  }
  for (const auto& feature : *layer.ogr) {
    if (rows.size() > enough_rows) {
      break;
    }
    SampleRow& row = rows.emplace_back();
    for (int i = 0; i < definition->GetFieldCount(); ++i) {
      row.emplace_back(feature->GetFieldAsString(i));
    }
  }
  return find_header(rows, {request.x, request.y, request.geometry}).names_location;
}

template <class Test>
InputLayers layers_that(const Dataset& dataset, Test test) {
  InputLayers found;
  for (const InputLayer& layer : dataset.layers()) {
    if (test(layer)) {
      found.push_back(&layer);
    }
  }
  return found;
}

InputLayers choose_point_layers(const Dataset& dataset, const PointRequest& request) {
  if (!request.open.layer.empty() || dataset.layers().size() < 2) {
    return {&choose_layer(dataset, GeometryKind::points)};
  }
  InputLayers found = layers_that(dataset, [](const InputLayer& layer) {
    return holds(layer, GeometryKind::points) && has_features(layer);
  });
  const auto all_are = [&](std::string_view format) {
    return !found.empty() && std::all_of(found.begin(), found.end(), [&](const InputLayer* layer) {
      return layer->format.ends_with(format);
    });
  };
  constexpr std::size_t layers_of_one_gpx = 5;
  if (all_are("GPX") && dataset.layers().size() == layers_of_one_gpx) {
    return gpx_layer(dataset, found);
  }
  if (all_are("KML")) {
    if (found.size() > 1) {
      dataset.notices().note(fmt::format("{}: read the folders {}; --points-layer chooses one",
                                         dataset.path(), quoted_names(found)));
    }
    return found;
  }
  if (found.empty()) {
    found = layers_that(
        dataset, [&](const InputLayer& layer) { return is_table_with_location(layer, request); });
    if (found.size() > 1) {
      throw Error(dataset.path(), fmt::format("it has {} tables with coordinates", found.size()),
                  "choose with --points-layer from " + quoted_names(found));
    }
  }
  return found.size() == 1 ? found : InputLayers{&choose_layer(dataset, GeometryKind::points)};
}

/// Each feature as a line of comma-separated text.
class SheetStream final : public ByteStream {
 public:
  explicit SheetStream(PointLayers opened)
      : opened_(std::move(opened)),
        fields_(*opened_.dataset, *opened_.layers.front()),
        cursor_(*opened_.dataset, *opened_.layers.front()) {}

  std::size_t read(std::span<char> buffer) override {
    if (line_.empty()) {
      write_next_line();
    }
    const std::size_t size = line_.copy(buffer.data(), buffer.size());
    line_.erase(0, size);
    return size;
  }

 private:
  void write_next_line() {
    const OGRFeatureUniquePtr feature = cursor_.next();
    std::string buffer;
    for (std::size_t i = 0; feature && i < fields_.fields().size(); ++i) {
      append_cell(line_, fields_.value(*feature, i, buffer), fields_.fields()[i].type, {});
      line_ += i + 1 < fields_.fields().size() ? ',' : '\n';
    }
  }

  PointLayers opened_;
  FieldReader fields_;
  FeatureCursor cursor_;
  std::string line_;
};

}  // namespace

PointLayers open_point_layers(const std::string& path, const PointRequest& request,
                              Notices& notices) {
  // Sheets are parsed when they are first looked at, so these last until then.
  const char* const headers = request.no_header ? "DISABLE" : "AUTO";
  const CPLConfigOptionSetter xlsx("OGR_XLSX_HEADERS", headers, true);
  const CPLConfigOptionSetter xls("OGR_XLS_HEADERS", headers, true);
  const CPLConfigOptionSetter ods("OGR_ODS_HEADERS", headers, true);
  PointLayers opened{std::make_shared<Dataset>(path, request.open, notices)};
  const GdalMessages messages;
  for (const InputLayer& layer : opened.dataset->layers()) {
    if (is_sheet(layer)) {
      layer.ogr->GetLayerDefn();
    }
  }
  messages.check(path, "it cannot be read", get_a_whole_copy);
  opened.layers = choose_point_layers(*opened.dataset, request);
  return opened;
}

bool is_sheet(const InputLayer& layer) {
  return layer.format == "XLSX" || layer.format == "XLS" || layer.format == "ODS";
}

std::optional<TextInput> headless_sheet(const PointLayers& opened, const PointRequest& request) {
  const InputLayer& layer = *opened.layers.front();
  const OGRFeatureDefn* const definition = layer.ogr->GetLayerDefn();
  bool headless = is_sheet(layer);
  for (int i = 0; headless && i < definition->GetFieldCount(); ++i) {
    headless = definition->GetFieldDefn(i)->GetNameRef() == fmt::format("Field{}", i + 1);
  }
  if (!headless) {
    return {};
  }
  // The filter speaks of names that GDAL has not found.
  PointRequest unfiltered = request;
  unfiltered.open.where.clear();
  const Dataset& dataset = *opened.dataset;
  const PointLayers all = request.open.where.empty()
                              ? opened
                              : open_point_layers(dataset.path(), unfiltered, dataset.notices());
  return TextInput{dataset.path(), [all] { return std::make_unique<SheetStream>(all); }};
}

}  // namespace vorojoin
