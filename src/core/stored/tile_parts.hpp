#pragma once

// A saved tile is its TileHead, its vertices, its records, and the entries of its root cells.
// A record is its kind, its size and its words. It comes after every record that it refers to, and
// refers to them by their number in the tile, so there can be no cycle and one pass checks all.

#include <algorithm>

#include "core/stored/tile.hpp"

namespace vorojoin {

struct TileHead {
  TileSpace space;
  std::uint32_t records = 0;
};

/// Calls `visit` with the number of each of a tile's root cells, in the order in which they are
/// saved.
template <class Visit>
void for_each_root_cell(const Tiling& tiling, std::uint32_t tile, Visit visit) {
  const std::size_t side = std::size_t{1} << tiling.shift;
  const std::size_t columns = tiling.grid.root_columns;
  const std::size_t rows = tiling.grid.root_rows;
  const std::size_t west = tile % tiling.columns() * side;
  const std::size_t south = tile / tiling.columns() * side;
  for (std::size_t row = south; row < std::min(south + side, rows); ++row) {
    for (std::size_t column = west; column < std::min(west + side, columns); ++column) {
      visit(row * columns + column);
    }
  }
}

}  // namespace vorojoin
