#include "core/geometry/convexity.hpp"

#include "core/geometry/orientation.hpp"

namespace vorojoin {

// Turning one way is not enough: a pentagram does. A convex ring also reverses only twice between
// heading east and heading west, and each time at a real corner.
Convexity convexity(std::span<const Point> ring) {
  std::size_t last = ring.size();
  while (last > 0 && ring[last - 1] == ring.front()) {
    --last;
  }
  if (last == 0) {
    return Convexity::not_convex;
  }
  Point before = ring[last - 1];
  Point corner = ring.front();
  int winding = 0;
  int reversals = 0;
  for (const Point after : ring) {
    if (after == corner) {
      continue;
    }
    const int turn = orientation(before, corner, after);
    const bool reverses = comes_before(before, corner) != comes_before(corner, after);
    reversals += static_cast<int>(reverses);
    if (turn * winding < 0 || (reverses && turn == 0) || reversals > 2) {
      return Convexity::not_convex;
    }
    winding = turn == 0 ? winding : turn;
    before = corner;
    corner = after;
  }
  return winding > 0 ? Convexity::counterclockwise : Convexity::clockwise;
}

Convexity convexity(const ZoneSet& zones, std::uint32_t polygon) {
  const IndexRange rings = zones.rings_of(polygon);
  return rings.size() == 1 ? convexity(zones.ring(rings.first)) : Convexity::not_convex;
}

bool is_star_shaped_zone(const ZoneSet& zones, std::uint32_t zone) {
  if (!zones.is_one_ring(zone)) {
    return false;
  }
  const std::span<const Point> ring = zones.zone_vertices(zone);
  Point centre;
  const double share = 1 / static_cast<double>(ring.size() - 1);
  for (const Point vertex : ring.subspan(1)) {
    centre = {centre.x + vertex.x * share, centre.y + vertex.y * share};
  }
  if (!std::isfinite(centre.x) || !std::isfinite(centre.y)) {
    return false;
  }
  int winding = 0;
  int turns = 0;
  for (std::size_t i = 0; i + 1 < ring.size(); ++i) {
    if (ring[i] == ring[i + 1]) {
      continue;
    }
    const int side = orientation(ring[i], ring[i + 1], centre);
    if (side == 0 || side == -winding) {
      return false;
    }
    winding = side;
    turns += static_cast<int>(ring[i].y <= centre.y && ring[i + 1].y > centre.y);
  }
  return turns == 1;
}

bool is_convex_zone(const ZoneSet& zones, std::uint32_t zone) {
  const IndexRange polygons = zones.polygons_of(zone);
  return polygons.size() == 1 && convexity(zones, polygons.first) != Convexity::not_convex;
}

}  // namespace vorojoin
