#pragma once

#include <ogr_geometry.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "core/geometry/zone_set.hpp"
#include "core/table/drawn_shapes.hpp"

namespace vorojoin {

/// Turns the geometries of a layer's features into zones: every polygon in them, at any depth of
/// collection, with curves as short straight edges.
class ZoneShapeBuilder {
 public:
  /// Adds to `shapes`, and fills `drawn` if that is given. Messages name the file `path`.
  ZoneShapeBuilder(std::string path, ZoneSet& shapes, DrawnShapes* drawn = nullptr)
      : path_(std::move(path)), shapes_(shapes), drawn_(drawn) {}

  /// Adds one zone, with no polygons when `geometry` is null or holds none.
  void add(const OGRGeometry* geometry, std::int64_t fid);
  /// Tells `notices` of curves.
  void finish(Notices& notices);

 private:
  void add_polygons_of(const OGRGeometry& geometry);
  void add_polygon(const OGRPolygon& polygon);
  void add_z_and_m(const OGRLinearRing& ring, std::size_t first_vertex);

  std::string path_;
  ZoneSet& shapes_;
  DrawnShapes* drawn_;
  std::vector<Point> ring_;
  std::uint64_t curved_ = 0;
};

}  // namespace vorojoin
