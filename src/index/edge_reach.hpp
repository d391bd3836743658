#pragma once

// Backdrop: how a cell decides a polygon from the few edges that touch it.
//
// A point q is inside when an odd number of edges cross its ray to the east. Let each edge also
// count those of its two ends that lie east of the cell and no higher than q. Every vertex ends two
// edges, so the parity of the total stays the same. But now an edge that does not touch the cell
// counts the same for every q in it. The parity of all those edges is the cell's backdrop.

#include <array>
#include <optional>

#include "geometry/box.hpp"
#include "geometry/ray_crossing.hpp"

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

  friend bool operator==(const Reach&, const Reach&) = default;
};

/// A quarter that is off the grid has an empty box.
inline Reach reach_exactly(Point a, Point b, const Box& whole, const std::array<Box, 4>& quarters) {
  const Box edge_box = Box::around(std::array{a, b});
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

/// The same with no branch that depends on the edge. Absent if floating point cannot tell the side
/// of one of the nine corners.
inline std::optional<Reach> reach_if_clear_of_corners(Point a, Point b, const Box& edge_box,
                                                      const Box& whole, Point middle) {
  const double xs[] = {whole.min_x, middle.x, whole.max_x};
  const double ys[] = {whole.min_y, middle.y, whole.max_y};
  unsigned left[3][3];
  unsigned clear = 1;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      const RoughOrientation side(a, b, {xs[column], ys[row]});
      left[row][column] = static_cast<unsigned>(side.determinant > 0);
      clear &= static_cast<unsigned>(side.is_certain());
    }
  }
  const auto bit = [](bool condition) { return static_cast<unsigned>(condition); };
  Reach reach;
  for (unsigned which = 0; which < 4; ++which) {
    const unsigned row = which / 2;
    const unsigned column = which % 2;
    const unsigned corners_left = left[row][column] + left[row][column + 1] +
                                  left[row + 1][column] + left[row + 1][column + 1];
    const unsigned touching = bit(corners_left % 4 != 0) & bit(edge_box.min_x <= xs[column + 1]) &
                              bit(edge_box.max_x >= xs[column]) &
                              bit(edge_box.min_y <= ys[row + 1]) & bit(edge_box.max_y >= ys[row]);
    const unsigned a_low = bit(a.y <= ys[row]);
    const unsigned b_low = bit(b.y <= ys[row]);
    const auto beyond = [&](double east) {
      return (bit(a.x > east) & a_low) ^ (bit(b.x > east) & b_low);
    };
    const unsigned crosses = (a_low ^ b_low) & (left[row][column + 1] ^ b_low);
    const unsigned counted = (touching & beyond(xs[column + 1])) | (~touching & crosses);
    reach.touched |= touching << which;
    reach.backdrops_changed |= (counted ^ beyond(whole.max_x)) << which;
  }
  return clear != 0 ? std::optional(reach) : std::nullopt;
}

}  // namespace vorojoin
