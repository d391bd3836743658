#include "index/builder.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

#include <stdexcept>

#include "index/leaf_writer.hpp"
#include "index/record_space.hpp"

namespace vorojoin {
namespace {

/// A cell with fewer edges is not worth a task for each quarter.
constexpr std::size_t edges_worth_tasks = 4096;

/// The entries that a square's result goes into: those of the root, or of a node.
struct Slots {
  std::uint32_t* entries;
  /// The square of the first entry.
  Square first;
  std::int32_t columns;
  std::int32_t rows;

  void fill(Square square, Entry entry) const {
    const std::int32_t column = (square.column - first.column) >> first.shift;
    const std::int32_t row = (square.row - first.row) >> first.shift;
    const std::int32_t side = 1 << (square.shift - first.shift);
    for (std::int32_t r = row; r < std::min(row + side, rows); ++r) {
      std::fill_n(entries + static_cast<std::size_t>(r) * columns + column,
                  std::min(side, columns - column), entry.bits);
    }
  }
};

/// The zones that cover a cell.
struct Cover {
  Entry entry;
  Answer answer;
};

struct Cursors {
  RecordSpace::Cursor nodes;
  RecordSpace::Cursor others;
};

/// What all tasks of a build share.
struct Site {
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
  explicit Divider(Site& site) : site_(site), cursors_(site.cursors.local()) {}

  void place(Square square, Cell& cell, Cover cover, const Slots& slots) {
    cover = extended(cover, cell.covering);
    if (cell.edge_count == 0) {
      slots.fill(square, cover.entry);
    } else if (!worth_dividing(square, cell, slots) || !split_within_allowance(square, cell)) {
      const auto room = site_.records.claim(cursors_.others, LeafWriter::layout_of(cell).size());
      site_.leaves.write(cell, site_.linework, cover.entry, room.words);
      slots.fill(square, Entry::to(Entry::Kind::leaf, room.address));
    } else {
      const bool as_tasks = cell.edge_count >= edges_worth_tasks;
      if (as_tasks) {
        cell = Cell();  // Large lists would otherwise stay in memory all the way down.
      }
      place_quarters(square, cover,
                     square.shift > slots.first.shift ? slots : add_node(square, slots), as_tasks);
    }
  }

 private:
  bool worth_dividing(Square square, const Cell& cell, const Slots& slots) const {
    const bool has_room = square.shift > slots.first.shift || square.shift >= Node::shift;
    return has_room &&
           (square.shift > site_.grid.root_shift || cell.edge_count > site_.resolution.leaf_edges);
  }

  bool split_within_allowance(Square square, const Cell& cell) {
    std::array<Cell, 4>& quarters = quarters_by_shift_[square.shift];
    for (int which = 0; which < 4; ++which) {
      const Square quarter = square.quarter(which);
      quarters[which].box = site_.grid.overlaps(quarter) ? site_.grid.box_of(quarter) : Box();
    }
    cell.split(site_.linework, quarters);
    double allowance = 0;
    for (const Cell::Piece piece : cell.pieces) {
      allowance += piece.allowance;
    }
    for (const Cell& quarter : quarters) {
      allowance -= static_cast<double>(quarter.edge_count);
    }
    return allowance >= 0;
  }

  Slots add_node(Square square, const Slots& slots) {
    const auto room = site_.records.claim(cursors_.nodes, Node::words);
    slots.fill(square, Entry::to(Entry::Kind::node, room.address));
    return {room.words,
            {square.column, square.row, square.shift - Node::shift},
            Node::side,
            Node::side};
  }

  void place_quarters(Square square, Cover cover, const Slots& slots, bool as_tasks) {
    const auto place_with = [&](Divider& divider, int which) {
      if (site_.grid.overlaps(square.quarter(which))) {
        divider.place(square.quarter(which), quarters_by_shift_[square.shift][which], cover, slots);
      }
    };
    if (as_tasks) {
      tbb::parallel_for(0, 4, [&](int which) {
        Divider divider(site_);
        place_with(divider, which);
      });
    } else {
      for (int which = 0; which < 4; ++which) {
        place_with(*this, which);
      }
    }
  }

  Cover extended(Cover cover, const std::vector<std::uint32_t>& polygons) {
    Answer answer = cover.answer;
    for (const std::uint32_t polygon : polygons) {
      answer = answer.with(site_.leaves.zone_of(polygon));
    }
    if (!answer.several()) {
      return {{answer.bits()}, answer};
    }
    if (polygons.empty()) {
      return cover;
    }
    const auto room = site_.records.claim(cursors_.others, words_of<CoverHeader> + polygons.size());
    store_to(room.words,
             CoverHeader{answer, cover.entry, static_cast<std::uint32_t>(polygons.size())});
    std::transform(polygons.begin(), polygons.end(), room.words + words_of<CoverHeader>,
                   [&](std::uint32_t polygon) { return site_.leaves.zone_of(polygon); });
    return {Entry::to(Entry::Kind::cover, room.address), answer};
  }

  Site& site_;
  Cursors& cursors_;
  /// Reused from square to square, so that the small ones allocate nothing.
  std::array<std::array<Cell, 4>, 32> quarters_by_shift_;
};

}  // namespace

Resolution Resolution::suited_to(const ZoneSet& zones, std::optional<std::uint64_t> points) {
  const double edges = std::max(static_cast<double>(zones.vertices().size()), 1.0);
  const double lookups = points ? std::max(static_cast<double>(*points), 1.0) : 1e12;
  // Tuned with bench/lookups.cpp. A leaf costs its edges once to divide and once for each point
  // that falls in it, which balances at a size that grows as the root of edges per point.
  const double leaf_edges = std::clamp(20 * std::sqrt(edges / lookups), 16.0, 65536.0);
  // More root cells than this miss the cache as often as the leaves that they spare.
  const double root_cells = std::min(lookups / 4, std::clamp(16 * edges, 0x1p20, 0x1p22));
  return {root_cells, static_cast<std::size_t>(leaf_edges),
          static_cast<float>(16 + std::min(root_cells, 0x1p18) / edges)};
}

Tree build_tree(const ZoneSet& zones, const LayerGenerators& generators,
                const Resolution& resolution) {
  if (zones.zone_count() > Answer::most_zones || zones.vertices().size() >> 31U != 0) {
    throw std::length_error("an index holds fewer than 2^30 zones and 2^31 vertices");
  }
  Tree tree{.grid = Grid::over(zones.vertices(), resolution.root_cells)};
  const Grid& grid = tree.grid;
  tree.root = Words(grid.root_size());
  Site site{grid, resolution, LeafWriter(zones, generators)};
  Cell whole =
      Cell::around(zones, grid.box_of(grid.whole()), resolution.lanes_per_edge, site.linework);
  Divider(site).place(
      grid.whole(), whole, {},
      {tree.root.data(), {0, 0, grid.root_shift}, grid.root_columns, grid.root_rows});
  tree.records = site.records.finish();
  return tree;
}

}  // namespace vorojoin
