// Only leaves differ. One was a FirstLeafHeader, its banks, five floats for each lane, its zones
// and its edges. The lanes are made again from the edges; all else carries over.

#include "core/stored/first_layout.hpp"

#include <optional>
#include <vector>

#include "core/index/lane.hpp"
#include "core/index/leaf.hpp"
#include "core/stored/tile_parts.hpp"

namespace vorojoin {
namespace {

struct FirstLeafHeader {
  /// Its origin is the cell's south-east corner.
  Frame frame;
  std::uint32_t lanes = 0;
  std::uint32_t groups = 0;
  Entry cover;
  std::uint32_t unused = 0;
};

struct SavedRecord {
  Entry::Kind kind;
  std::string_view bytes;
  /// A cell whose entry leads here.
  std::optional<Square> slot;
};

/// A record comes after all that it leads to, so going backwards meets each after its parent.
void find_slots(std::vector<SavedRecord>& records, SavedBytes root, const Tiling& tiling,
                std::uint32_t tile) {
  const auto note = [&](Entry entry, Square slot) {
    const std::size_t number = entry.address() / Entry::alignment;
    if (entry.kind() != Entry::Kind::settled && number < records.size()) {
      records[number].slot = slot;
    }
  };
  const Grid& grid = tiling.grid;
  for_each_root_cell(tiling, tile, [&](std::int32_t cell) {
    note(root.take<Entry>(), {cell % grid.root_columns << grid.root_shift,
                              cell / grid.root_columns << grid.root_shift, grid.root_shift});
  });
  for (std::size_t number = records.size(); number-- > 0;) {
    const SavedRecord node = records[number];
    if (node.kind != Entry::Kind::node || !node.slot || node.slot->shift < Node::shift) {
      continue;
    }
    SavedBytes entries(node.bytes);
    const int shift = node.slot->shift - Node::shift;
    for (std::int32_t place = 0; place < std::int32_t{Node::words}; ++place) {
      const std::int32_t side = Node::side;
      note(entries.take<Entry>(), {node.slot->column + (place % side << shift),
                                   node.slot->row + (place / side << shift), shift});
    }
  }
}

/// A leaf may fill several slots. The widest square with its corner holds them all.
Square square_of(Point corner, const std::optional<Square>& slot, const Grid& grid) {
  std::optional<Square> found;
  for (int shift = slot ? slot->shift : 0; slot && shift <= grid.whole().shift; ++shift) {
    const Box box = grid.box_of(slot->widened_to(shift));
    if (corner == Point{box.max_x, box.min_y}) {
      found = slot->widened_to(shift);
    }
  }
  if (!found) {
    throw DamagedIndex("a leaf is not of its cell");
  }
  return *found;
}

Point vertex_in(std::string_view vertices, std::uint64_t number) {
  SavedBytes bytes(vertices);
  bytes.take_bytes(number * sizeof(Point));
  const auto vertex = bytes.take<Point>();
  DamagedIndex::unless(std::isfinite(vertex.x) && std::isfinite(vertex.y),
                       "a vertex is not finite");
  return vertex;
}

std::vector<std::uint32_t> upgraded_leaf(const SavedRecord& record, std::string_view vertices,
                                         const Grid& grid) {
  SavedBytes bytes(record.bytes);
  const auto header = bytes.take<FirstLeafHeader>();
  const LeafLayout layout{header.lanes};
  const std::string_view banks = bytes.take_bytes(layout.banks() * sizeof(Bank));
  bytes.take_bytes(layout.lanes * 5 * sizeof(float));
  const std::string_view lists =
      bytes.take_bytes((layout.lanes + header.groups) * sizeof(std::uint32_t));

  const Square square = square_of(header.frame.origin, record.slot, grid);
  std::vector<std::uint32_t> words(layout.size(header.groups));
  store_to(words.data(),
           LeafHeader{static_cast<std::uint32_t>(square.shift), header.lanes, header.cover});
  std::memcpy(words.data() + LeafLayout::bank(0), banks.data(), banks.size());
  std::memcpy(words.data() + layout.zones(), lists.data(), lists.size());
  const LaneMaker maker(grid, square);
  for (std::size_t lane = 0; lane < layout.lanes; ++lane) {
    const Bank bank = Leaf(words.data()).bank(lane / lanes_per_bank);
    const unsigned reversed = bank.reversed >> lane % lanes_per_bank & 1U;
    const std::uint64_t edge = words[layout.edges(header.groups) + lane];
    const Point from = vertex_in(vertices, edge + reversed);
    const Point to = vertex_in(vertices, edge + 1 - reversed);
    const EdgeLine exact(from, to, maker.frame());
    const Line line = exact.error_of(exact.line) <= float_roundoff ? exact.line : Line{};
    const bool convex = (bank.convex >> lane % lanes_per_bank & 1U) != 0;
    layout.store(convex ? LaneMaker::convex_lane(line) : maker.crossing_lane(line, from, to), lane,
                 words.data());
  }
  return words;
}

}  // namespace

std::string upgraded_tile(std::string_view saved, const Tiling& tiling, std::uint32_t tile) {
  SavedBytes bytes(saved);
  const auto head = bytes.take<TileHead>();
  const std::string_view vertices = bytes.take_bytes(head.space.vertices * sizeof(Point));
  std::vector<SavedRecord> records;
  while (records.size() < head.records) {
    records.push_back({bytes.take<Entry::Kind>(),
                       bytes.take_bytes(bytes.take<std::uint32_t>() * sizeof(std::uint32_t))});
  }
  find_slots(records, bytes, tiling, tile);

  std::string upgraded(saved.substr(0, sizeof head + vertices.size()));
  for (const SavedRecord& record : records) {
    std::vector<std::uint32_t> leaf;
    if (record.kind == Entry::Kind::leaf) {
      leaf = upgraded_leaf(record, vertices, tiling.grid);
    }
    const std::string_view words = leaf.empty() ? record.bytes : bytes_of<std::uint32_t>(leaf);
    append_bytes(upgraded, record.kind);
    append_bytes(upgraded, static_cast<std::uint32_t>(words.size() / sizeof(std::uint32_t)));
    upgraded += words;
  }
  return upgraded.append(bytes.rest());
}

}  // namespace vorojoin
