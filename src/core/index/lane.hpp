#pragma once

// A lane is the Voronoi comparison for one edge, multiplied out and rounded to floats.

#include <limits>

#include "core/geometry/frame.hpp"

namespace vorojoin {

/// The most by which rounding to a float changes a number, relative to that number.
inline constexpr float float_roundoff = std::numeric_limits<float>::epsilon() / 2;

/// A lane decides when its value is further than this from zero. In its frame |u| <= 1, and
/// |offset| <= 1 because the edge touches that square. In units of float_roundoff the error is at
/// most 1 for the bisector against the edge (see checked_bisector), 3 for rounding the normal, the
/// offset and u to float, 1 for the products and 2 for each of two sums. One more covers
/// second-order terms and underflow.
inline constexpr float lane_tolerance = 10 * float_roundoff;

/// The tolerance for a point that is known only to within `margin` on each axis.
inline float widened_tolerance(const Frame& frame, double margin) {
  // Twice the margin is more than enough to absorb the rounding of this sum. The frame's NaN, where
  // there is one, makes every comparison fail.
  return static_cast<float>(lane_tolerance + 2 * margin * frame.scale);
}

/// The Voronoi comparison for an edge, positive to its left, or a line that decides nothing if the
/// generators do not reproduce the edge as closely as lane_tolerance assumes.
inline Line checked_bisector(Point inner, Point outer_offset, Point from, Point to,
                             const Frame& frame) {
  const EdgeLine edge(from, to, frame);
  const Line either = bisector(inner, outer_offset, frame);
  const double sign = std::copysign(
      1.0, either.normal.x * edge.line.normal.x + either.normal.y * edge.line.normal.y);
  const Line line{{sign * either.normal.x, sign * either.normal.y}, sign * either.offset};
  return edge.error_of(line) <= float_roundoff ? line : Line{};
}

}  // namespace vorojoin
