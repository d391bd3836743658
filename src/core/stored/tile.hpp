#pragma once

// A tile is a square block of root cells with all that look-ups in them read: their nodes, leaves
// and covers, and the vertices of the leaves' edges. It refers to nothing outside itself, so tiles
// can be saved, checked and loaded one by one.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/index/tree.hpp"
#include "core/stored/saved_bytes.hpp"

namespace vorojoin {

/// Numbers the tiles of a grid, row by row.
struct Tiling {
  Grid grid;
  /// A tile is 2^shift root cells wide, or less at the grid's far sides.
  std::int32_t shift = 0;

  std::uint32_t columns() const { return ((grid.root_columns - 1) >> shift) + 1; }
  std::uint32_t count() const { return columns() * (((grid.root_rows - 1) >> shift) + 1); }
  std::uint32_t tile_of(Square unit) const {
    return (unit.row >> grid.root_shift >> shift) * columns() +
           (unit.column >> grid.root_shift >> shift);
  }

  /// Throws DamagedIndex unless look-ups can compute with these numbers and stay within the root.
  void check() const;
};

/// A place in, or an amount of, the arrays that tiles are loaded into.
struct TileSpace {
  std::uint32_t words = 0;
  std::uint32_t vertices = 0;
};

/// In this machine's byte order.
std::string save_tile(const Tree& tree, std::span<const Point> vertices, const Tiling& tiling,
                      std::uint32_t tile);

/// What a saved tile says that it needs. Its words are a multiple of Node::words.
TileSpace space_for_tile(std::string_view saved);

/// Fills the tile's root cells, and space_for_tile(saved) of the tree's records and of `vertices`
/// from `place` on, which the caller has set aside. `place.words` is a multiple of Node::words and
/// not 0. Takes linear time, and throws DamagedIndex unless every look-up in the tile will end,
/// read only that space and name only zones below `zone_count`.
void load_tile(std::string_view saved, const Tiling& tiling, std::uint32_t tile,
               std::uint32_t zone_count, TileSpace place, Tree& tree, std::span<Point> vertices);

}  // namespace vorojoin
