#include "core/index/leaf.hpp"

#include <bit>

#include "core/geometry/ray_crossing.hpp"
#include "core/index/edge_reach.hpp"

namespace vorojoin {
namespace {

/// What a lane would say without rounding. `from` and `to` are as in leaf_writer.cpp.
bool flips_exactly(Point from, Point to, bool convex, double east, Point point) {
  if (convex) {
    return orientation(from, to, point) > 0;
  }
  const bool counts = ray_crosses(from, to, point) != ends_beyond(from, to, east, point.y);
  return counts != (from.x > east);
}

}  // namespace

void LeafLayout::store(const LeafLane& lane, std::size_t number, std::uint32_t* leaf) const {
  const auto store_in = [&](LaneArray which, std::int16_t value) {
    std::memcpy(reinterpret_cast<char*>(leaf) + (array(which) + number) * sizeof value, &value,
                sizeof value);
  };
  store_in(LaneArray::normal_x, lane.normal_x);
  store_in(LaneArray::normal_y, lane.normal_y);
  store_in(LaneArray::offset, lane.offset);
  store_in(LaneArray::low, lane.low);
  store_in(LaneArray::high, lane.high);
}

std::size_t Leaf::groups() const {
  std::size_t count = 0;
  for (std::size_t number = 0; number < layout().banks(); ++number) {
    count += std::popcount(bank(number).ends);
  }
  return count;
}

void Leaf::add_matches(Point point, double east, std::span<const BankResult> results,
                       std::span<const Point> vertices, std::vector<Match>& matches) const {
  constexpr std::uint16_t all_lanes = 0xFFFF;
  const std::uint32_t* const edges = words_ + layout().edges(groups());
  std::uint32_t group = 0;
  std::uint32_t open_flipped = 0;
  std::uint32_t open_touched = 0;
  for (std::size_t number = 0; number < results.size(); ++number) {
    const Bank masks = bank(number);
    std::uint32_t flips = results[number] & all_lanes;
    std::uint32_t touches = 0;
    for (std::uint32_t rest = results[number] >> lanes_per_bank; rest != 0; rest &= rest - 1) {
      const std::uint32_t bit = rest & -rest;
      const std::uint32_t first = edges[number * lanes_per_bank + std::countr_zero(rest)];
      const bool reversed = (masks.reversed & bit) != 0;
      const Point from = vertices[reversed ? first + 1 : first];
      const Point to = vertices[reversed ? first : first + 1];
      flips |= flips_exactly(from, to, (masks.convex & bit) != 0, east, point) ? bit : 0;
      touches |= on_edge(from, to, point) ? bit : 0;
    }
    const std::uint32_t inside = masks.groups_inside(flips, open_flipped);
    // One lane is enough to touch a group, as it is to flip a convex one.
    const std::uint32_t touched =
        Bank{.ends = masks.ends, .convex = all_lanes}.groups_inside(touches, open_touched);
    for (std::uint32_t rest = inside | touched; rest != 0; rest &= rest - 1) {
      const std::uint32_t bit = rest & -rest;
      matches.push_back({zone(group + std::popcount(masks.ends & (bit - 1))),
                         (touched & bit) != 0 ? Location::boundary : Location::interior});
    }
    group += std::popcount(masks.ends);
  }
}

}  // namespace vorojoin
