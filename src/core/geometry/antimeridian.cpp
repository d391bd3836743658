#include "core/geometry/antimeridian.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/box.hpp"

namespace vorojoin {
namespace {

constexpr double full_turn = 360;

/// Published layers give the edge of the world as 180, 179.99999 or 180.00000000000006.
bool spans_world(double degrees) {
  return std::round(std::abs(degrees) * 1000) >= full_turn * 1000;
}

/// The change of longitude along the nearest edge with a length, before or after the given one.
double neighbouring_step(std::span<const Point> ring, std::size_t edge, bool after) {
  const std::size_t edges = ring.size() - 1;
  do {
    edge = (edge + (after ? 1 : edges - 1)) % edges;
  } while (ring[edge] == ring[edge + 1]);
  return ring[edge + 1].x - ring[edge].x;
}

bool is_jump(std::span<const Point> ring, std::size_t edge) {
  const double from = ring[edge].x;
  const double to = ring[edge + 1].x;
  const double step = to - from;
  if (std::abs(step) <= full_turn / 2) {
    return false;
  }
  // A ring that runs east up to 180 and on from -180 has crossed. A world-wide box turns there.
  if (spans_world(step)) {
    return neighbouring_step(ring, edge, false) * step < 0 &&
           neighbouring_step(ring, edge, true) * step < 0;
  }
  const bool from_world_edge =
      spans_world(2 * std::max(std::abs(from), std::abs(to))) && from * to < 0;
  // A wide box that reaches the edge of the world turns at its other end. A polar ring runs on.
  const bool runs_on = neighbouring_step(ring, edge, std::abs(to) < std::abs(from)) * step < 0;
  return !from_world_edge || std::min(std::abs(from), std::abs(to)) > 90 || runs_on;
}

bool ring_jumps(std::span<const Point> ring) {
  for (std::size_t edge = 0; edge + 1 < ring.size(); ++edge) {
    if (is_jump(ring, edge)) {
      return true;
    }
  }
  return false;
}

bool polygon_jumps(const ZoneSet& zones, std::uint32_t polygon) {
  for (const std::uint32_t ring : zones.rings_of(polygon)) {
    if (ring_jumps(zones.ring(ring))) {
      return true;
    }
  }
  return false;
}

Ring unwrapped(std::span<const Point> ring) {
  Ring result(ring.begin(), ring.end());
  if (!ring_jumps(ring)) {
    return result;
  }
  double turns = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const double step = ring[i].x - ring[i - 1].x;
    turns -= std::abs(step) > full_turn / 2 ? std::copysign(1, step) : 0;
    result[i].x += turns * full_turn;
  }
  if (turns != 0) {
    const double pole = std::copysign(90, Box::around(ring).centre().y);
    result.push_back({result.back().x, pole});
    result.push_back({result.front().x, pole});
  }
  return result;
}

void add_unwrapped(const ZoneSet& zones, std::uint32_t polygon, ZoneSet& result) {
  const IndexRange rings = zones.rings_of(polygon);
  double shell_centre = 0;
  for (const std::uint32_t number : rings) {
    Ring ring = unwrapped(zones.ring(number));
    const double centre = Box::around(ring).centre().x;
    shell_centre = number == rings.first ? centre : shell_centre;
    const double shift = std::round((shell_centre - centre) / full_turn) * full_turn;
    for (Point& vertex : ring) {
      vertex.x += shift;
    }
    result.add_ring(ring);
  }
}

}  // namespace

std::vector<std::uint32_t> zones_that_jump(const ZoneSet& zones) {
  std::vector<std::uint32_t> found;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      if (polygon_jumps(zones, polygon)) {
        found.push_back(zone);
        break;
      }
    }
  }
  return found;
}

ZoneSet with_jumps_shortened(const ZoneSet& zones) {
  ZoneSet result;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      if (polygon_jumps(zones, polygon)) {
        add_unwrapped(zones, polygon, result);
      } else {
        for (const std::uint32_t ring : zones.rings_of(polygon)) {
          result.add_ring(zones.ring(ring));
        }
      }
      result.end_polygon();
    }
    result.end_zone();
  }
  return result;
}

}  // namespace vorojoin
