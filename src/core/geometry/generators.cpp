#include "core/geometry/generators.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <cmath>

#include "core/geometry/box.hpp"
#include "core/geometry/centroid.hpp"
#include "core/geometry/convexity.hpp"

namespace vorojoin {
namespace {

/// Returns whether every edge with a length got a generator of its own.
bool mirror_in_edges(const ZoneSet& zones, std::uint32_t polygon, Point inner,
                     std::span<Point> offsets) {
  const std::span<const Point> vertices = zones.vertices();
  const std::uint32_t first = zones.first_edge_of(polygon);
  bool all_distinct = true;
  for (const std::uint32_t ring : zones.rings_of(polygon)) {
    for (const std::uint32_t edge : zones.edges_of(ring)) {
      const Point offset = mirror_offset(inner, vertices[edge], vertices[edge + 1]);
      offsets[edge - first] = offset;
      all_distinct = all_distinct && (offset != Point{} || vertices[edge] == vertices[edge + 1]);
    }
  }
  return all_distinct;
}

/// Steps by the fractions of two irrational numbers, which no grid of vertices lines up with.
Point another_point_near(const Box& box, int attempt) {
  const double size = std::max(box.width(), box.height());
  return {box.min_x + size * std::fmod(attempt * std::sqrt(2.0), 1),
          box.min_y + size * std::fmod(attempt * std::sqrt(3.0), 1)};
}

}  // namespace

Point place_generators(const ZoneSet& zones, std::uint32_t polygon,
                       std::span<Point> outer_offsets) {
  const std::span<const Point> shell = zones.ring(zones.rings_of(polygon).first);
  Point inner = ring_centroid(shell);
  if (mirror_in_edges(zones, polygon, inner, outer_offsets) ||
      convexity(zones, polygon) != Convexity::not_convex) {
    return inner;
  }
  // An edge left without a generator is still decided, by exact arithmetic, so a few tries do.
  const Box box = Box::around(shell);
  for (int attempt = 1; attempt <= 4 && std::isfinite(box.width() + box.height()); ++attempt) {
    inner = another_point_near(box, attempt);
    if (mirror_in_edges(zones, polygon, inner, outer_offsets)) {
      break;
    }
  }
  return inner;
}

Point mirror_offset(Point inner, Point a, Point b) {
  const double length = std::abs(b.x - a.x) + std::abs(b.y - a.y);
  const Point normal{(a.y - b.y) / length, (b.x - a.x) / length};
  const double reach = 2 * ((a.x - inner.x) * normal.x + (a.y - inner.y) * normal.y) /
                       (normal.x * normal.x + normal.y * normal.y);
  return std::isfinite(reach) ? Point{reach * normal.x, reach * normal.y} : Point{};
}

LayerGenerators LayerGenerators::sized_for(const ZoneSet& zones) {
  const std::size_t count = zones.polygon_count() + zones.vertices().size();
  Words memory(count * words_of<Point>);
  const std::span all(reinterpret_cast<Point*>(memory.data()), count);
  return {all.first(zones.polygon_count()), all.last(zones.vertices().size()), std::move(memory)};
}

LayerGenerators LayerGenerators::of(const ZoneSet& zones) {
  LayerGenerators generators = sized_for(zones);
  tbb::parallel_for(std::uint32_t{0}, zones.zone_count(),
                    [&](std::uint32_t zone) { generators.compute(zones, zone); });
  return generators;
}

void LayerGenerators::compute(const ZoneSet& zones, std::uint32_t zone) const {
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    inner[polygon] =
        place_generators(zones, polygon, outer_offsets.subspan(zones.first_edge_of(polygon)));
  }
}

}  // namespace vorojoin
