#pragma once

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cstdint>

#include "core/index/record_space.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

/// The entries that a square's result goes into while a tree is built: those of the root, or of a
/// node.
struct Slots {
  std::uint32_t* entries;
  /// The square of the first entry.
  Square first;
  std::int32_t columns;
  std::int32_t rows;

  static Slots of_root(Tree& tree) {
    const Grid& grid = tree.grid;
    return {tree.root.data(), {0, 0, grid.root_shift}, grid.root_columns, grid.root_rows};
  }

  void fill(Square square, Entry entry) const {
    const std::int32_t column = (square.column - first.column) >> first.shift;
    const std::int32_t row = (square.row - first.row) >> first.shift;
    const std::int32_t side = 1 << (square.shift - first.shift);
    for (std::int32_t r = row; r < std::min(row + side, rows); ++r) {
      std::fill_n(entries + static_cast<std::size_t>(r) * columns + column,
                  std::min(side, columns - column), entry.bits);
    }
  }

  bool can_divide(Square square) const {
    return square.shift > first.shift || square.shift >= Node::shift;
  }

  /// These, or those of a new node if the square has only one entry here.
  Slots for_quarters_of(Square square, RecordSpace& records, RecordSpace::Cursor& nodes) const {
    if (square.shift > first.shift) {
      return *this;
    }
    const auto room = records.claim(nodes, Node::words);
    fill(square, Entry::to(Entry::Kind::node, room.address));
    return {room.words,
            {square.column, square.row, square.shift - Node::shift},
            Node::side,
            Node::side};
  }
};

/// One thread's places in a RecordSpace. Nodes are kept apart so that each is one cache line.
struct Cursors {
  RecordSpace::Cursor nodes;
  RecordSpace::Cursor others;
};

/// Calls `place(divider, which)` for the four quarters of a square: in turn with `own`, or as tasks
/// that each have a new divider of the site.
template <class Divider, class SharedByBuild, class Place>
void for_each_quarter(Divider& own, SharedByBuild& shared, bool as_tasks, Place place) {
  if (as_tasks) {
    tbb::parallel_for(0, 4, [&](int which) {
      Divider divider(shared);
      place(divider, which);
    });
  } else {
    for (int which = 0; which < 4; ++which) {
      place(own, which);
    }
  }
}

}  // namespace vorojoin
