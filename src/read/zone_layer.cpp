#include "read/zone_layer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/feature_cursor.hpp"
#include "gdal/fields.hpp"
#include "gdal/layer_choice.hpp"
#include "gdal/layer_crs.hpp"
#include "read/zone_shapes.hpp"
#include "read/zone_text_column.hpp"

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

std::optional<PolygonTextColumn> find_polygons(const Dataset& dataset, const InputLayer& layer) {
  // GDAL would make a CSV's WKT into geometry too, but passes over a cell it cannot read.
  if (layer.ogr->GetGeomType() == wkbNone || layer.format == "CSV") {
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
                                    const std::optional<PolygonTextColumn>& polygons) {
  std::vector<int> wanted;
  if (request.fields) {
    for (const std::string& name : *request.fields) {
      wanted.push_back(zone_field_named(name, fields, layer, request.path));
    }
    return wanted;
  }
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (!polygons || field != polygons->field()) {
      wanted.push_back(field);
    }
  }
  return wanted;
}

void skip_other_fields(OGRLayer& layer, const std::vector<int>& wanted) {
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
  skipped.push_back(nullptr);
  layer.SetIgnoredFields(skipped.data());
}

}  // namespace

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices) {
  if (request.path == "-") {
    throw UsageError("ZONES cannot be standard input; name a file");
  }
  const Dataset dataset(request.path, request.open, notices,
                        {"HEADERS=YES", "MAX_LINE_SIZE=1000000000"});
  const InputLayer& layer = choose_layer(dataset, GeometryKind::polygons);
  const std::optional<PolygonTextColumn> text_column = find_polygons(dataset, layer);
  const FieldReader reader(dataset, layer);
  const std::vector<int> wanted = wanted_zone_fields(request, reader.fields(), layer, text_column);
  if (request.open.where.empty() && !text_column) {  // A filter would see skipped fields as NULL.
    skip_other_fields(*layer.ogr, wanted);
  }

  ZoneLayer zones{.name = layer.name, .format = layer.format, .crs_wkt = crs_wkt_of(layer)};
  if (zones.crs_wkt.empty() && text_column) {
    zones.crs_wkt = text_column->crs_wkt();
  }
  for (const int field : wanted) {
    zones.fields.push_back(field == feature_id_field
                               ? Field{layer.ogr->GetFIDColumn(), FieldType::int64}
                               : reader.fields()[field]);
  }

  auto attributes = std::make_unique<Table>(wanted.size());
  ZoneShapeBuilder shapes(request.path);
  FeatureCursor cursor(dataset, layer);
  std::string buffer;
  while (const OGRFeatureUniquePtr feature = cursor.next()) {
    const std::int64_t fid = feature->GetFID();
    zones.fids.push_back(fid);
    shapes.add(text_column ? text_column->geometry_of(*feature).get() : feature->GetGeometryRef(),
               fid);
    for (const int field : wanted) {
      attributes->push(field == feature_id_field ? Value(fid)
                                                 : reader.value(*feature, field, buffer));
    }
    attributes->end_row();
  }
  zones.shapes = shapes.finish(notices);
  zones.attributes = std::move(attributes);
  if (zones.fids.empty()) {
    notices.warn(request.path + (request.open.where.empty() ? ": it holds no zones"
                                                            : ": --zones-where leaves no zones"));
  }
  return zones;
}

}  // namespace vorojoin
