#include "core/index/leaf_lane.hpp"

#include <limits>

namespace vorojoin {
namespace {

using Steps = std::numeric_limits<std::int16_t>;

/// Short of 2^15 by enough that no rounding makes the sum of the two products overflow.
constexpr double normal_length = Steps::max() - 2;

/// Only a line that misses the cell is clamped, and what the lane then decides still holds.
std::int16_t nearest_step(double value) {
  return static_cast<std::int16_t>(
      std::clamp<double>(value + std::copysign(0.5, value), -Steps::max(), Steps::max()));
}

Frame frame_of(const Grid& grid, Square square) {
  const double half = static_cast<double>(1 << square.shift) / 2;
  return {{(grid.origin.x + square.column - 0.5 + half) / grid.scale,
           (grid.origin.y + square.row - 0.5 + half) / grid.scale},
          grid.scale / half};
}

}  // namespace

LaneMaker::LaneMaker(const Grid& grid, Square square)
    : grid_(grid), square_(square), box_(grid.box_of(square)), frame_(frame_of(grid, square)) {}

LeafLane LaneMaker::convex_lane(const Line& line) {
  // A place stands for the middle of its step.
  const double offset = line.offset - (line.normal.x + line.normal.y) * 0x1p-16;
  return {nearest_step(line.normal.x * normal_length), nearest_step(line.normal.y * normal_length),
          nearest_step(offset * normal_length), Steps::min(), Steps::max()};
}

LeafLane LaneMaker::crossing_lane(const Line& line, Point from, Point to) const {
  LeafLane lane = convex_lane(line);
  if (from.x <= box_.max_x && from.y >= box_.min_y) {
    lane.low = height_of(from);
  }
  if (to.x <= box_.max_x && to.y <= box_.max_y) {
    lane.high = height_of(to);
  }
  return lane;
}

std::int16_t LaneMaker::height_of(Point vertex) const {
  const std::int32_t last_row = square_.row + (1 << square_.shift) - 1;
  return LeafPlace::step_of(std::clamp(grid_.unit_of(vertex).row, square_.row, last_row),
                            square_.shift);
}

}  // namespace vorojoin
