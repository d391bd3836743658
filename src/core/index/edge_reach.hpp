#pragma once

// Backdrop: how a cell decides a polygon from the few edges that touch it.
//
// A point q is inside when an odd number of edges cross its ray to the east. Let each edge also
// count those of its two ends that lie east of the cell and no higher than q. Every vertex ends two
// edges, so the parity of the total stays the same. But now an edge that does not touch the cell
// counts the same for every q in it. The parity of all those edges is the cell's backdrop.

#include <array>

#include "core/geometry/box.hpp"
#include "core/geometry/ray_crossing.hpp"

namespace vorojoin {

/// Whether just one end of the edge lies beyond `east` and no higher than `y`.
inline bool ends_beyond(Point a, Point b, double east, double y) {
  return (a.x > east && a.y <= y) != (b.x > east && b.y <= y);
}

/// What an edge of a cell does to its quarters: a bit for each, in the order of Square::quarter.
struct Reach {
  unsigned touched = 0;
  /// Found by counting the edge both ways, as the whole cell does and as the quarter does, at the
  /// quarter's south-east corner.
  unsigned backdrops_changed = 0;
};

/// A quarter that is off the grid has an empty box.
inline Reach reach_of(Point a, Point b, const Box& edge_box, const Box& whole,
                      const std::array<Box, 4>& quarters) {
  const bool eastward = b.x > a.x;
  const bool northward = b.y > a.y;
  Reach reach;
  for (unsigned which = 0; which < 4; ++which) {
    const Box& box = quarters[which];
    if (box.empty()) {
      continue;
    }
    const Point leftmost{northward ? box.min_x : box.max_x, eastward ? box.max_y : box.min_y};
    const Point rightmost{northward ? box.max_x : box.min_x, eastward ? box.min_y : box.max_y};
    const bool touching = box.intersects(edge_box) && orientation(a, b, leftmost) >= 0 &&
                          orientation(a, b, rightmost) <= 0;
    const Point corner{box.max_x, box.min_y};
    const bool counted =
        touching ? ends_beyond(a, b, box.max_x, corner.y) : ray_crosses(a, b, corner);
    reach.touched |= static_cast<unsigned>(touching) << which;
    reach.backdrops_changed |=
        static_cast<unsigned>(counted != ends_beyond(a, b, whole.max_x, corner.y)) << which;
  }
  return reach;
}

}  // namespace vorojoin
