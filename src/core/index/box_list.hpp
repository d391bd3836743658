#pragma once

#include <algorithm>
#include <cstdint>

#include "core/index/grid.hpp"

namespace vorojoin {

/// A closed range of a grid's units on each axis.
struct UnitBox {
  std::int32_t west;
  std::int32_t south;
  std::int32_t east;
  std::int32_t north;
};

/// The leaf of a tree of boxes: those that reach its square, and a number that goes with each.
///
/// Its words are a head, the boxes and the numbers. A box is a byte for each side, in 256ths of the
/// square and counted from the square's same side. It meets a probe unless one of its bytes is
/// greater than the probe's.
class BoxList {
 public:
  static constexpr std::uint32_t most_boxes = 32;

  static std::size_t size_for(std::size_t count) { return 1 + 2 * count; }
  static std::uint32_t head(std::uint32_t count, Square square) {
    return count << 8U | square.shift;
  }

  /// For a box that reaches the square.
  static std::uint32_t pack(const UnitBox& box, Square square) {
    const std::int32_t last = (1 << square.shift) - 1;
    return bytes({std::max(box.west - square.column, 0), std::max(box.south - square.row, 0),
                  std::min(box.east - square.column, last), std::min(box.north - square.row, last)},
                 square.shift);
  }

  static bool meet(std::uint32_t box, std::uint32_t probe) {
    bool met = true;
    for (std::uint32_t byte = 0xFF; byte != 0; byte <<= 8U) {
      met = met && (box & byte) <= (probe & byte);
    }
    return met;
  }

  explicit BoxList(const std::uint32_t* words) : words_(words) {}

  std::uint32_t count() const { return words_[0] >> 8U; }
  const std::uint32_t* boxes() const { return words_ + 1; }
  const std::uint32_t* numbers() const { return boxes() + count(); }

  /// For the units within `margin` of one, all of which are in the square.
  std::uint32_t probe(std::int32_t column, std::int32_t row, std::int32_t margin) const {
    const int shift = static_cast<int>(words_[0] & 0xFFU);
    column &= (1 << shift) - 1;
    row &= (1 << shift) - 1;
    return bytes({column + margin, row + margin, column - margin, row - margin}, shift);
  }

 private:
  static std::uint32_t bytes(const UnitBox& sides, int shift) {
    const int step = std::max(shift - 8, 0);
    const auto byte = [step](std::int32_t units) {
      return static_cast<std::uint32_t>(units) >> step;
    };
    return (byte(sides.west) | byte(sides.south) << 8U | byte(sides.east) << 16U |
            byte(sides.north) << 24U) ^
           0xFFFF0000U;
  }

  const std::uint32_t* words_;
};

}  // namespace vorojoin
