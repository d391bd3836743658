#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/box.hpp"

namespace vorojoin {

/// A square of 2^shift by 2^shift units of a grid, named by its lower left unit.
struct Square {
  std::int32_t column = 0;
  std::int32_t row = 0;
  int shift = 0;

  /// The square of that shift which holds this one.
  Square widened_to(int wider) const {
    return {column >> wider << wider, row >> wider << wider, wider};
  }

  /// Quarters 0 to 3 are south-west, south-east, north-west and north-east.
  Square quarter(int which) const {
    const int half = shift - 1;
    return {column + ((which & 1) << half), row + ((which >> 1) << half), half};
  }
};

/// Divides the plane into units, about 2^29 across the zones, and groups those into root cells.
///
/// The scale is a power of two and a point's unit is round(coordinate * scale), so finding it
/// involves no rounding error and the borders of every cell are doubles. The outermost units reach
/// to `bounds`, which lets a few stray vertices lie far beyond the rest at no cost in resolution.
struct Grid {
  Box bounds;
  double scale = 1;
  /// round(coordinate * scale) for unit 0.
  Point origin;
  std::int32_t root_shift = 0;
  std::int32_t root_columns = 1;
  std::int32_t root_rows = 1;

  /// With a root cell for each unit.
  static Grid over(std::span<const Point> vertices);
  /// The same units, in root cells large enough that there are at most that many.
  Grid with_root_cells(double most) const;

  std::int32_t unit_columns() const { return root_columns << root_shift; }
  std::int32_t unit_rows() const { return root_rows << root_shift; }
  std::size_t root_size() const { return static_cast<std::size_t>(root_columns) * root_rows; }

  /// The smallest square that holds every unit.
  Square whole() const;
  bool overlaps(Square square) const {
    return square.column < unit_columns() && square.row < unit_rows();
  }
  /// Contains every point within `bounds` whose unit is in the square.
  Box box_of(Square square) const;
  /// For a point within `bounds`.
  Square unit_of(Point point) const;
  /// Whether the point lies where one of the outermost units is stretched, or beyond.
  bool is_stray(Point point) const;
};

}  // namespace vorojoin
