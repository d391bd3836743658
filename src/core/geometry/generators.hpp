#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/words.hpp"
#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// The mirror image of `inner` in the line through a and b, minus `inner`. It is (0, 0) when the
/// edge has no length, `inner` is on its line, or the result overflows.
Point mirror_offset(Point inner, Point a, Point b);

/// Returns a polygon's inner generator, as LayerGenerators has it, and writes the offset of each
/// edge's outer one. Those start at the polygon's first edge.
Point place_generators(const ZoneSet& zones, std::uint32_t polygon, std::span<Point> outer_offsets);

/// The generators of every polygon of a ZoneSet.
struct LayerGenerators {
  /// By polygon: the centroid of its outer ring or, if the polygon is not convex and that is on the
  /// line of an edge, another point nearby.
  std::span<Point> inner;
  /// By edge number. The entry of a ring's closing vertex is not used.
  std::span<Point> outer_offsets;
  /// Holds both. Its pages are first touched by the threads that fill them.
  Words memory;

  /// With room for `zones`, and nothing computed.
  static LayerGenerators sized_for(const ZoneSet& zones);
  /// Computed in parallel.
  static LayerGenerators of(const ZoneSet& zones);

  std::span<const Point> outer_offsets_of(const ZoneSet& zones, std::uint32_t polygon) const {
    return outer_offsets.subspan(zones.first_edge_of(polygon));
  }

  /// Different zones may be computed at the same time.
  void compute(const ZoneSet& zones, std::uint32_t zone) const;
};

}  // namespace vorojoin
