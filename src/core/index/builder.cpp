#include "core/index/builder.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include "core/index/leaf_writer.hpp"
#include "core/index/slots.hpp"

namespace vorojoin {
namespace {

/// A cell with fewer edges is not worth a task for each quarter.
constexpr std::size_t edges_worth_tasks = 4096;

/// The zones that cover a cell.
struct Cover {
  Entry entry;
  Answer answer;
};

/// What all tasks of a build share.
struct SharedByBuild {
  const Grid& grid;
  Resolution resolution;
  LeafWriter leaves;
  RecordSpace records;
  Linework linework;
  tbb::enumerable_thread_specific<Cursors> cursors;
};

/// Divides one square, and what lies in it, on one thread.
class Divider {
 public:
  explicit Divider(SharedByBuild& shared) : shared_(shared), cursors_(shared.cursors.local()) {}

  void place(Square square, Cell& cell, Cover cover, const Slots& slots) {
    cover = extended(cover, cell.covering);
    if (cell.edge_count == 0) {
      slots.fill(square, cover.entry);
    } else if (!worth_dividing(square, cell, slots) || !split_within_allowance(square, cell)) {
      const auto room = shared_.records.claim(cursors_.others, LeafWriter::size_for(cell));
      shared_.leaves.write(shared_.grid, square, cell, shared_.linework, cover.entry, room.words);
      slots.fill(square, Entry::to(Entry::Kind::leaf, room.address));
    } else {
      const bool as_tasks = cell.edge_count >= edges_worth_tasks;
      if (as_tasks) {
        cell = Cell();  // Large lists would otherwise stay in memory all the way down.
      }
      place_quarters(square, cover, slots.for_quarters_of(square, shared_.records, cursors_.nodes),
                     as_tasks);
    }
  }

 private:
  bool worth_dividing(Square square, const Cell& cell, const Slots& slots) const {
    return slots.can_divide(square) && (square.shift > shared_.grid.root_shift ||
                                        cell.edge_count > shared_.resolution.leaf_edges);
  }

  bool split_within_allowance(Square square, const Cell& cell) {
    std::array<Cell, 4>& quarters = quarters_by_shift_[square.shift];
    for (int which = 0; which < 4; ++which) {
      const Square quarter = square.quarter(which);
      quarters[which].box = shared_.grid.overlaps(quarter) ? shared_.grid.box_of(quarter) : Box();
    }
    cell.split(shared_.linework, quarters);
    double allowance = 0;
    for (const Cell::Piece piece : cell.pieces) {
      allowance += piece.allowance;
    }
    for (const Cell& quarter : quarters) {
      allowance -= static_cast<double>(quarter.edge_count);
    }
    return allowance >= 0;
  }

  void place_quarters(Square square, Cover cover, const Slots& slots, bool as_tasks) {
    const auto place_with = [&](Divider& divider, int which) {
      if (shared_.grid.overlaps(square.quarter(which))) {
        divider.place(square.quarter(which), quarters_by_shift_[square.shift][which], cover, slots);
      }
    };
    for_each_quarter(*this, shared_, as_tasks, place_with);
  }

  Cover extended(Cover cover, const std::vector<std::uint32_t>& polygons) {
    Answer answer = cover.answer;
    for (const std::uint32_t polygon : polygons) {
      answer = answer.with(shared_.leaves.zone_of(polygon));
    }
    if (!answer.several()) {
      return {{answer.bits()}, answer};
    }
    if (polygons.empty()) {
      return cover;
    }
    const auto room =
        shared_.records.claim(cursors_.others, words_of<CoverHeader> + polygons.size());
    store_to(room.words,
             CoverHeader{answer, cover.entry, static_cast<std::uint32_t>(polygons.size())});
    std::transform(polygons.begin(), polygons.end(), room.words + words_of<CoverHeader>,
                   [&](std::uint32_t polygon) { return shared_.leaves.zone_of(polygon); });
    return {Entry::to(Entry::Kind::cover, room.address), answer};
  }

  SharedByBuild& shared_;
  Cursors& cursors_;
  /// Reused from square to square, so that the small ones allocate nothing.
  std::array<std::array<Cell, 4>, 32> quarters_by_shift_;
};

}  // namespace

Tree build_tree(const ZoneSet& zones, std::span<const std::uint32_t> chosen,
                const LayerGenerators* stored, const Grid& units, const Resolution& resolution) {
  Tree tree{.grid = units.with_root_cells(chosen.empty() ? 1 : resolution.root_cells)};
  const Grid& grid = tree.grid;
  tree.root = Words(grid.root_size());
  SharedByBuild shared{grid, resolution, LeafWriter(zones, chosen, stored)};
  Cell whole = Cell::around(zones, shared.leaves.polygons(), grid.box_of(grid.whole()),
                            resolution.lanes_per_edge, shared.linework);
  Divider(shared).place(grid.whole(), whole, {}, Slots::of_root(tree));
  tree.records = shared.records.finish();
  return tree;
}

}  // namespace vorojoin
