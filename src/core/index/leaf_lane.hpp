#pragma once

// A leaf's cell is 2^16 steps wide, so places in it and its lanes are 16-bit integers.

#include <cstdint>

#include "core/geometry/frame.hpp"
#include "core/index/grid.hpp"

namespace vorojoin {

/// It flips for a place (u, v) when normal . (u, v) / 2^15 > offset and low < v < high.
struct LeafLane {
  std::int16_t normal_x;
  std::int16_t normal_y;
  std::int16_t offset;
  std::int16_t low;
  std::int16_t high;

  /// A lane decides when its value, an integer, is further than this from zero. The error is at
  /// most a half for each of these: rounding the place down to a step, each part of the normal,
  /// each product, and the offset. The bisector (see checked_bisector) adds 2^-9. That is under 4.
  static constexpr std::int16_t tolerance = 3;
};

/// Where a point is in a leaf's cell, in steps from its centre.
struct LeafPlace {
  std::int16_t u = 0;
  std::int16_t v = 0;
  /// How many steps from there it may really be. No lane decides for one that is too vague.
  std::int64_t spread = too_vague;

  static constexpr std::int64_t too_vague = 1 << 14;

  /// A higher unit never has a lower step, so steps that differ order two heights exactly.
  static std::int16_t step_of(std::int32_t unit, int shift) {
    return static_cast<std::int16_t>((std::int64_t{unit} << 16U >> shift) ^ 0x8000U);
  }

  /// For a point that is within `margin` units of that one, in a cell 2^shift units wide.
  static LeafPlace of(std::int32_t column, std::int32_t row, int shift, std::int32_t margin) {
    const std::int64_t spread = (std::int64_t{margin} + 1) << 16U >> shift;
    return {step_of(column, shift), step_of(row, shift), spread + static_cast<int>(margin > 0)};
  }
};

/// Makes the lanes of one cell.
class LaneMaker {
 public:
  LaneMaker(const Grid& grid, Square square);

  /// The cell, without what the outermost ones stretch by, is [-1, 1] in it.
  const Frame& frame() const { return frame_; }

  /// For the edge as it is directed: the lane flips to its left, where `line` is positive.
  static LeafLane convex_lane(const Line& line);
  /// The ray crosses a rising edge from its left, within its range of y. For an end east of the
  /// cell, counting that end (see edge_reach.hpp) comes to the same as extending the range past it.
  LeafLane crossing_lane(const Line& line, Point from, Point to) const;

 private:
  std::int16_t height_of(Point vertex) const;

  const Grid& grid_;
  Square square_;
  Box box_;
  Frame frame_;
};

}  // namespace vorojoin
