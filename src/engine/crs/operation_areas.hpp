#pragma once

#include <vector>

#include "engine/crs/geodesy.hpp"

namespace vorojoin {

/// Where PROJ may change from one operation to another. It chooses by which areas of use hold a
/// point, each taken as a box in the source system, so its choice is the same throughout any
/// rectangle that no side of a box passes through.
class OperationAreas {
 public:
  explicit OperationAreas(std::vector<OperationArea> areas) : areas_(std::move(areas)) {}

  /// A point in each piece that the boxes cut `tile` into, and on each cut.
  std::vector<Point> one_point_of_each_piece(const Box& tile) const;

  /// Whether an operation that reads a grid applies anywhere in `tile`. PROJ falls back on another
  /// where the grid ends, which no box tells.
  bool has_grid_in(const Box& tile) const;

  /// Of any box; infinite if there is none.
  double shortest_side() const;

 private:
  std::vector<OperationArea> areas_;
};

}  // namespace vorojoin
