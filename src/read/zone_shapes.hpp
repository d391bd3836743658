#pragma once

#include <ogr_geometry.h>

#include <cstdint>
#include <string>
#include <vector>

#include "base/notices.hpp"
#include "geometry/zone_set.hpp"
#include "table/drawn_shapes.hpp"

namespace vorojoin {

/// Turns the geometries of a layer's features into zones: every polygon in them, at any depth of
/// collection, with curves as short straight edges.
class ZoneShapeBuilder {
 public:
  /// Messages name the file `path`. `drawn`, if given, is filled too.
  explicit ZoneShapeBuilder(std::string path, DrawnShapes* drawn = nullptr)
      : path_(std::move(path)), drawn_(drawn) {}

  /// Adds one zone, with no polygons when `geometry` is null or holds none.
  void add(const OGRGeometry* geometry, std::int64_t fid);
  /// Tells `notices` of curves and of features with no polygon.
  ZoneSet finish(Notices& notices);

 private:
  void add_polygons_of(const OGRGeometry& geometry);
  void add_polygon(const OGRPolygon& polygon);
  void add_z_and_m(const OGRLinearRing& ring, std::size_t first_vertex);

  std::string path_;
  DrawnShapes* drawn_;
  ZoneSet shapes_;
  std::vector<Point> ring_;
  std::uint64_t curved_ = 0;
  std::uint64_t without_polygon_ = 0;
  std::vector<std::string> first_without_polygon_;
};

}  // namespace vorojoin
