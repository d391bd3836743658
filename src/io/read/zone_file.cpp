#include "io/read/zone_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/feature_cursor.hpp"
#include "io/gdal/fields.hpp"
#include "io/gdal/layer_choice.hpp"
#include "io/gdal/layer_crs.hpp"
#include "io/gdal/messages.hpp"
#include "io/read/generator_column.hpp"
#include "io/read/geopackage_zones.hpp"
#include "io/read/shapefile_zones.hpp"
#include "io/read/zone_shapes.hpp"

namespace vorojoin {
namespace {

/// Stands in a list of fields for the column, such as OBJECTID, that GDAL takes as the feature id.
constexpr int feature_id_field = -1;

[[noreturn]] void refuse_as_zones(const Dataset& dataset, const InputLayer& layer) {
  constexpr std::string_view swap =
      "the arguments may be in the wrong order: POINTS come first, then ZONES";
  const std::string subject = dataset.layers().size() > 1 ? "layer " + excerpt(layer.name) : "it";
  if (holds(layer, GeometryKind::points)) {
    throw Error(dataset.path(), subject + " holds points, not polygons", swap);
  }
  if (holds(layer, GeometryKind::lines)) {
    throw Error(dataset.path(), subject + " holds lines, not polygons",
                "turn them into polygons first");
  }
  throw Error(dataset.path(), subject + " has no polygons, as geometry or in a column of WKT",
              swap);
}

const InputLayer& choose_zone_layer(const Dataset& dataset) {
  return choose_layer(dataset, GeometryKind::polygons, [&](const InputLayer& layer) {
    // The tables of a database are about its layers, and there may be thousands.
    const bool table = layer.format->reader == Format::Reader::text || layer.format->is_workbook();
    return table && PolygonTextColumn::find(dataset, layer);
  });
}

std::optional<PolygonTextColumn> find_polygons(const Dataset& dataset, const InputLayer& layer) {
  // GDAL would make a CSV's WKT into geometry too, but passes over a cell it cannot read.
  if (layer.ogr->GetGeomType() == wkbNone || layer.format->reader == Format::Reader::text) {
    if (auto column = PolygonTextColumn::find(dataset, layer)) {
      return column;
    }
  }
  if (!holds(layer, GeometryKind::polygons) && has_features(layer)) {
    refuse_as_zones(dataset, layer);
  }
  return std::nullopt;
}

int zone_field_named(const std::string& name, const std::vector<Field>& fields,
                     const InputLayer& layer, const std::string& path) {
  auto found = std::find_if(fields.begin(), fields.end(),
                            [&](const Field& field) { return field.name == name; });
  if (found == fields.end()) {
    found = std::find_if(fields.begin(), fields.end(),
                         [&](const Field& field) { return equal_ignoring_case(field.name, name); });
  }
  if (found != fields.end()) {
    return found - fields.begin();
  }
  if (!name.empty() && equal_ignoring_case(layer.ogr->GetFIDColumn(), name)) {
    return feature_id_field;
  }
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const Field& field : fields) {
    names.push_back(excerpt(field.name));
  }
  throw Error(path, "it has no field " + excerpt(name),
              names.empty() ? "it has none at all: leave out --fields"
                            : "give --fields some of " + listed(names, 40));
}

std::vector<int> wanted_zone_fields(const ZoneRequest& request, const std::vector<Field>& fields,
                                    const InputLayer& layer,
                                    const std::optional<PolygonTextColumn>& polygons,
                                    std::optional<int> generators) {
  std::vector<int> wanted;
  if (request.fields) {
    for (const std::string& name : *request.fields) {
      wanted.push_back(zone_field_named(name, fields, layer, request.path));
      if (wanted.back() == generators) {
        throw Error(request.path, "its column of stored generators is never copied",
                    "leave it out of --fields");
      }
    }
    return wanted;
  }
  for (int field = 0; field < std::ssize(fields); ++field) {
    if ((!polygons || field != polygons->field()) && field != generators) {
      wanted.push_back(field);
    }
  }
  return wanted;
}

void skip_other_fields(OGRLayer& layer, const std::vector<int>& wanted, bool with_geometry) {
  const OGRFeatureDefn& definition = *layer.GetLayerDefn();
  std::vector<const char*> skipped;
  for (int field = 0; field < definition.GetFieldCount(); ++field) {
    const char* const name = definition.GetFieldDefn(field)->GetNameRef();
    // GDAL goes by name, so it would skip the wrong one of two that differ only in case.
    if (definition.GetFieldIndex(name) == field &&
        std::find(wanted.begin(), wanted.end(), field) == wanted.end()) {
      skipped.push_back(name);
    }
  }
  if (!with_geometry) {
    skipped.push_back("OGR_GEOMETRY");
  }
  skipped.push_back(nullptr);
  layer.SetIgnoredFields(skipped.data());
}

void tell_of_zones_without_polygon(const ZoneLayer& zones, const Dataset& dataset) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> named;
  std::uint64_t count = 0;
  for (std::uint32_t zone = 0; zone < zones.shapes.zone_count(); ++zone) {
    if (zones.shapes.polygons_of(zone).size() == 0 && ++count <= most_named) {
      named.push_back(std::to_string(zones.fids[zone]));
    }
  }
  if (count > 0) {
    dataset.notices().warn(dataset.path(),
                           fmt::format("{} with no polygon can match nothing (feature {})",
                                       counted(count, "zone"), listed(named, named.size(), count)));
  }
}

/// GDAL counts from 0 where a GeoJSON feature has no id, whatever ids the others have.
void make_fids_differ(std::vector<std::int64_t>& fids, const Dataset& dataset) {
  if (std::adjacent_find(fids.begin(), fids.end(), std::greater_equal()) == fids.end()) {
    return;
  }
  const std::unordered_set<std::int64_t> taken(fids.begin(), fids.end());
  std::unordered_set<std::int64_t> seen;
  std::int64_t unused = 0;
  for (std::int64_t& fid : fids) {
    if (!seen.insert(fid).second) {
      while (taken.contains(unused)) {
        ++unused;
      }
      fid = unused++;
    }
  }
  if (taken.size() < fids.size()) {
    dataset.notices().warn(
        dataset.path(),
        fmt::format("{} had the feature id of an earlier one, and got a new zone_fid",
                    counted(fids.size() - taken.size(), "zone")));
  }
}

const std::string& path_of_zones(const ZoneRequest& request) {
  if (request.path == "-") {
    throw UsageError("ZONES cannot be standard input; name a file");
  }
  return request.path;
}

}  // namespace

ZoneFile::ZoneFile(const ZoneRequest& request, Notices& notices)
    : dataset_(path_of_zones(request), request.open, notices),
      layer_(dataset_.about_to_read(choose_zone_layer(dataset_))),
      text_column_(find_polygons(dataset_, layer_)),
      reader_(dataset_, layer_),
      generator_field_(find_generator_field(layer_)),
      wanted_(
          wanted_zone_fields(request, reader_.fields(), layer_, text_column_, generator_field_)),
      keeps_drawn_shapes_(request.keeps_drawn_shapes),
      swap_xy_(request.swap_xy) {}

ZoneLayer ZoneFile::describe() const {
  ZoneLayer zones{.name = layer_.name,
                  .format = std::string(layer_.format->name),
                  .crs_wkt = crs_wkt_of(layer_),
                  .ring_grouping = layer_.format->has(Format::loose_rings)
                                       ? RingGrouping::by_zone
                                       : RingGrouping::by_polygon,
                  .axis_order = layer_.format->axis_order};
  if (zones.crs_wkt.empty() && text_column_) {
    zones.crs_wkt = text_column_->crs_wkt(dataset_.notices());
  }
  for (const int field : wanted_) {
    zones.fields.push_back(field == feature_id_field
                               ? Field{layer_.ogr->GetFIDColumn(), FieldType::int64}
                               : reader_.fields()[field]);
  }
  return zones;
}

ZoneLayer ZoneFile::read() {
  ZoneLayer zones = describe();
  std::vector<int> fields = wanted_;
  if (generator_field_ && !swap_xy_ &&
      reader_.fields()[*generator_field_].type == FieldType::binary) {
    zones.generators.emplace(1);
    fields.push_back(*generator_field_);
  }
  if (text_column_ || keeps_drawn_shapes_ || swap_xy_ || !read_quickly(fields, zones)) {
    read_through_gdal(zones);
  }
  make_fids_differ(zones.fids, dataset_);
  tell_of_zones_without_polygon(zones, dataset_);
  if (zones.fids.empty()) {
    dataset_.notices().warn(dataset_.path(), dataset_.request().where.empty()
                                                 ? "it holds no zones"
                                                 : "--zones-where leaves no zones");
  }
  return zones;
}

bool ZoneFile::read_quickly(const std::vector<int>& fields, ZoneLayer& zones) const {
  const ZoneFieldAccess access{
      [&](OGRLayer& layer) { skip_other_fields(layer, fields, true); },
      [&](const OGRFeature& feature, Table& table) { add_attributes(feature, table); }};
  return read_plain_geopackage_zones(dataset_, layer_, fields, zones) ||
         read_shapefile_zones_in_pieces(dataset_, layer_, access, zones);
}

void ZoneFile::read_through_gdal(ZoneLayer& zones) {
  auto attributes = std::make_unique<Table>(wanted_.size());
  ZoneShapeBuilder shapes(dataset_.path(), zones.shapes,
                          keeps_drawn_shapes_ ? &zones.drawn : nullptr);
  for_each_feature([&](const OGRFeature& feature, const OGRGeometry* geometry) {
    zones.fids.push_back(feature.GetFID());
    shapes.add(geometry, feature.GetFID());
    add_attributes(feature, *attributes);
    if (zones.generators && generator_field_) {
      zones.generators->push(Blob{binary_value(feature, *generator_field_)});
      zones.generators->end_row();
    }
  });
  shapes.finish(dataset_.notices());
  zones.attributes = std::move(attributes);
}

Table ZoneFile::read_attributes() {
  skip_unwanted(false);
  Table attributes(wanted_.size());
  FeatureCursor cursor(dataset_, layer_);
  while (const OGRFeatureUniquePtr feature = cursor.next()) {
    add_attributes(*feature, attributes);
  }
  return attributes;
}

Table ZoneFile::read_attributes(std::int64_t fid) {
  const GdalMessages messages(layer_.warnings);
  const OGRFeatureUniquePtr feature(layer_.ogr->GetFeature(fid));
  if (!feature || messages.failed()) {
    throw Error(dataset_.path(), messages.explain(fmt::format("feature {} cannot be read", fid)),
                get_a_whole_copy);
  }
  Table attributes(wanted_.size());
  add_attributes(*feature, attributes);
  return attributes;
}

void ZoneFile::for_each_feature(
    const std::function<void(const OGRFeature&, const OGRGeometry*)>& visit) {
  skip_unwanted(true);
  FeatureCursor cursor(dataset_, layer_);
  while (const OGRFeatureUniquePtr feature = cursor.next()) {
    const OGRGeometryUniquePtr parsed =
        text_column_ ? text_column_->geometry_of(*feature) : nullptr;
    OGRGeometry* const geometry = text_column_ ? parsed.get() : feature->GetGeometryRef();
    if (geometry && swap_xy_) {
      geometry->swapXY();
    }
    visit(*feature, geometry);
  }
}

void ZoneFile::add_attributes(const OGRFeature& feature, Table& table) const {
  std::string buffer;
  for (const int field : wanted_) {
    table.push(field == feature_id_field ? Value(std::int64_t{feature.GetFID()})
                                         : reader_.value(feature, field, buffer));
  }
  table.end_row();
}

void ZoneFile::skip_unwanted(bool with_shapes) {
  if (!dataset_.request().where.empty() || text_column_) {
    return;  // A filter would see skipped fields as NULL.
  }
  std::vector<int> fields = wanted_;
  if (with_shapes && generator_field_) {
    fields.push_back(*generator_field_);
  }
  skip_other_fields(*layer_.ogr, fields, with_shapes);
}

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices) {
  return ZoneFile(request, notices).read();
}

}  // namespace vorojoin
