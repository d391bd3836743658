#pragma once

#include <cstdint>

#include "core/geometry/words.hpp"
#include "core/index/answer.hpp"
#include "core/index/grid.hpp"

namespace vorojoin {

/// What a cell holds, in one word: the kind in the low two bits, a zone or an address above them.
struct Entry {
  enum class Kind : std::uint32_t {
    settled,  ///< No edge touches the cell and at most one zone covers it: the word is an Answer.
    cover,    ///< No edge touches the cell and several zones cover it.
    leaf,     ///< The generators of the edges that touch the cell.
    node,     ///< 4 by 4 smaller cells.
  };

  static constexpr std::uint32_t kind_mask = 3;
  /// Records start on multiples of this many words, which leaves the low bits free for the kind.
  static constexpr std::uint32_t alignment = 4;

  std::uint32_t bits = 0;

  static Entry to(Kind kind, std::uint32_t address) {
    return {address | static_cast<std::uint32_t>(kind)};
  }
  Kind kind() const { return static_cast<Kind>(bits & kind_mask); }
  std::uint32_t address() const { return bits & ~kind_mask; }
};

/// A node is the entries of its 16 cells, row by row: one cache line.
struct Node {
  static constexpr int shift = 2;
  static constexpr std::uint32_t side = 1U << shift;
  static constexpr std::uint32_t words = side * side;

  /// The place of a unit's cell in a node whose cells are 2^cell_shift units wide.
  static std::uint32_t place(std::uint32_t column, std::uint32_t row, int cell_shift) {
    return (row >> cell_shift) % side * side + (column >> cell_shift) % side;
  }
};

/// Heads a list of zones that cover a cell. Those that cover the cell around it are in `rest`, so
/// nested zones take linear space.
struct CoverHeader {
  Answer answer;
  Entry rest;
  std::uint32_t count = 0;
};

/// An index as flat arrays with no pointers. docs/algorithm.md describes it.
struct Tree {
  /// Raise it when a record, the grid or a saved tile changes in layout or meaning. Indexes that
  /// a release stored under another number need an upgrade, as in core/stored/first_layout.hpp.
  static constexpr std::uint32_t layout_version = 3;
  /// Vector loads and prefetches may run this many words past the last record.
  static constexpr std::size_t padding = 64;

  Grid grid;
  /// An Entry per root cell, row by row.
  Words root;
  /// Nodes, leaves and covers. Address 0 is not used.
  Words records;

  const std::uint32_t* record(Entry entry) const { return records.data() + entry.address(); }

  /// The smallest cell that holds a point, or an empty one for a point beyond the bounds.
  Entry cell_of(Point point) const {
    if (!grid.bounds.contains(point)) {
      return {};
    }
    const Square unit = grid.unit_of(point);
    int shift = grid.root_shift;
    Entry entry{root.data()[(unit.row >> shift) * grid.root_columns + (unit.column >> shift)]};
    while (entry.kind() == Entry::Kind::node) {
      shift -= Node::shift;
      entry = {record(entry)[Node::place(unit.column, unit.row, shift)]};
    }
    return entry;
  }

  /// For a settled cell or a cover.
  Answer answer_of(Entry entry) const {
    return entry.kind() == Entry::Kind::settled ? Answer::from_bits(entry.bits)
                                                : load_from<CoverHeader>(record(entry)).answer;
  }
};

}  // namespace vorojoin
