#include "index/leaf.hpp"

#include <bit>

#include "geometry/ray_crossing.hpp"
#include "index/cell.hpp"

namespace vorojoin {
namespace {

bool holds_point(LeafGroup group, std::uint32_t first_lane, std::span<const LaneMask> flips) {
  int count = 0;
  for (std::uint32_t lane = first_lane; lane < group.end();) {
    const std::uint32_t skipped = lane % lanes_per_mask;
    const std::uint32_t taken = std::min(lanes_per_mask - skipped, group.end() - lane);
    count += std::popcount(flips[lane / lanes_per_mask] >> skipped & ((1U << taken) - 1));
    lane += taken;
  }
  const bool flipped = group.has(LeafGroup::convex) ? count > 0 : count % 2 == 1;
  return flipped != group.has(LeafGroup::unflipped_inside);
}

}  // namespace

Answer Leaf::answer(std::span<const LaneMask> flips, Answer covered) const {
  std::uint32_t first_lane = 0;
  for (std::uint32_t number = 0; number < header_.groups; ++number) {
    const LeafGroup polygon = group(number);
    if (covered.several() && polygon.zone >= covered.zone()) {
      break;
    }
    if (holds_point(polygon, first_lane, flips)) {
      covered = covered.with(polygon.zone);
    }
    first_lane = polygon.end();
  }
  return covered;
}

void Leaf::add_matches(std::span<const LaneMask> flips, std::vector<Match>& matches) const {
  std::uint32_t first_lane = 0;
  for (std::uint32_t number = 0; number < header_.groups; ++number) {
    const LeafGroup polygon = group(number);
    if (holds_point(polygon, first_lane, flips)) {
      matches.push_back({polygon.zone, Location::interior});
    }
    first_lane = polygon.end();
  }
}

void Leaf::add_exact_matches(Point point, std::span<const Point> vertices,
                             std::vector<Match>& matches) const {
  const double east = header_.frame.origin.x;
  std::uint32_t lane = 0;
  for (std::uint32_t number = 0; number < header_.groups; ++number) {
    const LeafGroup polygon = group(number);
    bool inside = polygon.has(LeafGroup::backdrop);
    bool on_boundary = false;
    for (; lane < polygon.end(); ++lane) {
      const Point a = vertices[edge(lane)];
      const Point b = vertices[edge(lane) + 1];
      on_boundary = on_boundary || on_edge(a, b, point);
      inside = inside != (ray_crosses(a, b, point) != ends_beyond(a, b, east, point.y));
    }
    if (on_boundary || inside) {
      matches.push_back({polygon.zone, on_boundary ? Location::boundary : Location::interior});
    }
  }
}

}  // namespace vorojoin
