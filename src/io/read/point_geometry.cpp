#include "io/read/point_geometry.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/location_choice.hpp"
#include "io/gdal/layer_choice.hpp"
#include "io/gdal/layer_crs.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

/// Calls `use` for each point that is not empty, and tells whether there is nothing else.
template <class Use>
bool for_each_point(const OGRGeometry& geometry, const Use& use) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbPoint && geometry.IsEmpty() == FALSE) {
    use(*geometry.toPoint());
    return true;
  }
  if (type != wkbMultiPoint && type != wkbGeometryCollection) {
    return geometry.IsEmpty() != FALSE;
  }
  bool only_points = true;
  for (const OGRGeometry* member : *geometry.toGeometryCollection()) {
    only_points = for_each_point(*member, use) && only_points;
  }
  return only_points;
}

bool is_only_points(const OGRGeometry& geometry) {
  return for_each_point(geometry, [](const OGRPoint& /*point*/) {});
}

bool declares_no_type(const InputLayer& layer) {
  const OGRwkbGeometryType declared = wkbFlatten(layer.ogr->GetGeomType());
  return declared == wkbUnknown || declared == wkbGeometryCollection;
}

/// The point in a collection with a polygon is a label, as KML has them.
bool has_true_point(const InputLayer& layer) {
  const GdalMessages left_for_the_cursor(layer.warnings);
  bool found = false;
  for (const auto& feature : *layer.ogr) {
    const OGRGeometry* const geometry = feature->GetGeometryRef();
    found = geometry != nullptr && geometry->IsEmpty() == FALSE && is_only_points(*geometry);
    if (found) {
      break;
    }
  }
  layer.ogr->ResetReading();
  return found;
}

}  // namespace

bool append_points(const OGRGeometry* geometry, const RowSchema& schema, Coordinates& coordinates) {
  const auto append = [&](const CellPosition& position) {
    append_position(position, schema.has_z, schema.has_m, coordinates);
  };
  const std::size_t before = coordinates.x.size();
  const bool only_points = geometry == nullptr || is_only_points(*geometry);
  if (geometry && only_points) {
    for_each_point(*geometry, [&](const OGRPoint& point) {
      const bool usable = std::isfinite(point.getX()) && std::isfinite(point.getY());
      append(usable
                 ? CellPosition{point.getX(), point.getY(),
                                point.Is3D() != FALSE ? point.getZ() : CellPosition::missing,
                                point.IsMeasured() != FALSE ? point.getM() : CellPosition::missing}
                 : CellPosition{});
    });
  }
  if (coordinates.x.size() == before) {
    append({});
  }
  return only_points;
}

void describe_geometry(const InputLayer& layer, RowSchema& schema) {
  schema.has_z = OGR_GT_HasZ(layer.ogr->GetGeomType()) != FALSE;
  schema.has_m = OGR_GT_HasM(layer.ogr->GetGeomType()) != FALSE;
  if (declares_no_type(layer)) {
    const GdalMessages left_for_the_cursor(layer.warnings);
    for (const auto& feature : *layer.ogr) {
      if (const OGRGeometry* const geometry = feature->GetGeometryRef()) {
        schema.has_z |= geometry->Is3D() != FALSE;
        schema.has_m |= geometry->IsMeasured() != FALSE;
      }
    }
    layer.ogr->ResetReading();
  }
  schema.crs_wkt = crs_wkt_of(layer);
  const bool geographic =
      !schema.crs_wkt.empty() && layer.ogr->GetSpatialRef()->IsGeographic() != FALSE;
  schema.coordinate_columns = coordinate_column_names(schema, geographic);
}

void refuse_other_shapes(const Dataset& dataset, const InputLayer& layer) {
  if (declares_no_type(layer) ? has_true_point(layer) : holds(layer, GeometryKind::points)) {
    return;
  }
  if (holds(layer, GeometryKind::polygons)) {
    throw Error(dataset.path(), "it holds polygons, not points",
                "check the order of the arguments: POINTS first, then ZONES");
  }
  if (holds(layer, GeometryKind::lines)) {
    throw Error(dataset.path(), "layer " + excerpt(layer.name) + " holds lines, not points",
                layer.format->name == "GPX" ? "give --points-layer track_points or route_points"
                                            : "turn their vertices into points first");
  }
}

}  // namespace vorojoin
