#include "write/output_columns.hpp"

#include <gdal.h>

#include "gdal/setup.hpp"
#include "write/shape_wkb.hpp"

namespace vorojoin {
namespace {

OGRwkbGeometryType geometry_type_for(const OutputSchema& schema, const std::string& driver) {
  if (driver == "XLSX" || driver == "ODS") {
    return wkbNone;
  }
  const DrawnShapes* const shapes = schema.shapes;
  set_up_gdal();
  const auto can = [&](const char* capability) {
    return GDALGetMetadataItem(GDALGetDriverByName(driver.c_str()), capability, nullptr) != nullptr;
  };
  const bool json = driver.starts_with("GeoJSON");
  const bool z =
      (shapes ? !shapes->z.empty() : schema.points.has_z) && (json || can(GDAL_DCAP_Z_GEOMETRIES));
  const bool m = (shapes ? !shapes->m.empty() : schema.points.has_m) && !json &&
                 can(GDAL_DCAP_MEASURED_GEOMETRIES);
  const OGRwkbGeometryType flat = shapes ? polygon_type_for(shapes->plan) : wkbPoint;
  return OGR_GT_SetModifier(flat, static_cast<int>(z), static_cast<int>(m));
}

}  // namespace

OutputColumns::OutputColumns(OutputSchema schema, const std::string& driver,
                             const std::string& path, Notices& notices)
    : schema_(std::move(schema)),
      geometry_type_(geometry_type_for(schema_, driver)),
      with_z_(OGR_GT_HasZ(geometry_type_) != FALSE),
      with_m_(OGR_GT_HasM(geometry_type_) != FALSE),
      fitter_(plan_fields(), driver, path, notices) {}

std::optional<std::uint32_t> OutputColumns::shape(OutputRow row) const {
  const std::uint32_t zone = schema_.shape_of_added[row.added];
  return schema_.shapes->plan.polygons_of(zone).size() > 0 ? std::optional(zone) : std::nullopt;
}

OutputPoint OutputColumns::point(const Coordinates& coordinates, std::uint32_t row) const {
  return {coordinates.x[row], coordinates.y[row], with_z_ ? coordinates.z[row] : NAN,
          with_m_ ? coordinates.m[row] : NAN};
}

std::vector<Field> OutputColumns::plan_fields() {
  const RowSchema& points = schema_.points;
  std::vector<Field> fields = points.fields;
  const auto as_column = [&](Axis axis, std::size_t place) {
    if (place < points.coordinate_columns.size()) {  // Otherwise it is among the fields already.
      axes_as_columns_.push_back(axis);
      fields.push_back({points.coordinate_columns[place], FieldType::float64});
    }
  };
  if (geometry_type_ == wkbNone) {
    as_column(&Coordinates::x, 0);
    as_column(&Coordinates::y, 1);
  }
  if (points.has_z && !with_z_) {
    as_column(&Coordinates::z, 2);
  }
  if (points.has_m && !with_m_) {
    as_column(&Coordinates::m, points.has_z ? 3 : 2);
  }
  fields.insert(fields.end(), schema_.added_fields.begin(), schema_.added_fields.end());
  return fields;
}

}  // namespace vorojoin
