#include "core/stored/tile.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "core/index/leaf.hpp"
#include "core/stored/tile_parts.hpp"

namespace vorojoin {
namespace {

/// Where a record goes when those before it end at `end`.
std::uint64_t start_after(std::uint64_t end, Entry::Kind kind) {
  const std::uint32_t step = kind == Entry::Kind::node ? Node::words : Entry::alignment;
  return (end + step - 1) / step * step;
}

std::size_t size_of_record(Entry::Kind kind, const std::uint32_t* words) {
  if (kind == Entry::Kind::node) {
    return Node::words;
  }
  return kind == Entry::Kind::leaf ? Leaf(words).layout().size(Leaf(words).groups())
                                   : words_of<CoverHeader> + load_from<CoverHeader>(words).count;
}

/// Replaces each entry that a record holds by `change` of it.
template <class Change>
void change_entries(Entry::Kind kind, std::uint32_t* words, Change change) {
  if (kind == Entry::Kind::node) {
    for (std::uint32_t& bits : std::span(words, Node::words)) {
      bits = change(Entry{bits}).bits;
    }
  } else if (kind == Entry::Kind::leaf) {
    auto header = load_from<LeafHeader>(words);
    header.cover = change(header.cover);
    store_to(words, header);
  } else {
    auto header = load_from<CoverHeader>(words);
    header.rest = change(header.rest);
    store_to(words, header);
  }
}

std::span<std::uint32_t> edges_in_leaf(std::uint32_t* words) {
  const Leaf leaf(words);
  return {words + leaf.layout().edges(leaf.groups()), leaf.layout().lanes};
}

class TileSaver {
 public:
  explicit TileSaver(const Tree& tree) : tree_(tree) {}

  void add_root_cell(std::size_t cell) { root_.push_back(saved({tree_.root.data()[cell]}).bits); }

  std::string finish(std::span<const Point> all_vertices) {
    std::vector<Point> vertices;
    for (const std::uint32_t number : renumber_edges()) {
      vertices.push_back(all_vertices[number]);
    }
    const TileHead head{
        {static_cast<std::uint32_t>(start_after(end_ + Tree::padding, Entry::Kind::node)),
         static_cast<std::uint32_t>(vertices.size())},
        static_cast<std::uint32_t>(numbers_.size())};
    std::string bytes;
    bytes.reserve(sizeof head + std::span(vertices).size_bytes() +
                  (records_.size() + root_.size()) * sizeof(std::uint32_t));
    for (const auto part : {std::as_bytes(std::span(&head, 1)), std::as_bytes(std::span(vertices)),
                            std::as_bytes(std::span(records_)), std::as_bytes(std::span(root_))}) {
      bytes.append(reinterpret_cast<const char*>(part.data()), part.size());
    }
    return bytes;
  }

 private:
  Entry saved(Entry entry) {
    const Entry::Kind kind = entry.kind();
    if (kind == Entry::Kind::settled) {
      return entry;
    }
    if (const auto known = numbers_.find(entry.bits); known != numbers_.end()) {
      return known->second;
    }
    const std::uint32_t* const source = tree_.record(entry);
    std::vector<std::uint32_t> words(source, source + size_of_record(kind, source));
    change_entries(kind, words.data(), [&](Entry inner) { return saved(inner); });
    records_.push_back(static_cast<std::uint32_t>(kind));
    records_.push_back(words.size());
    if (kind == Entry::Kind::leaf) {
      leaves_.push_back(records_.size());
    }
    records_.insert(records_.end(), words.begin(), words.end());
    end_ = start_after(end_, kind) + words.size();
    return numbers_.emplace(entry.bits, Entry::to(kind, numbers_.size() * Entry::alignment))
        .first->second;
  }

  /// Returns the former numbers of the vertices that the tile keeps.
  std::vector<std::uint32_t> renumber_edges() {
    std::vector<std::uint32_t> kept;
    for (const std::size_t leaf : leaves_) {
      for (const std::uint32_t edge : edges_in_leaf(&records_[leaf])) {
        kept.insert(kept.end(), {edge, edge + 1});
      }
    }
    std::sort(kept.begin(), kept.end());
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    for (const std::size_t leaf : leaves_) {
      for (std::uint32_t& edge : edges_in_leaf(&records_[leaf])) {
        edge = std::lower_bound(kept.begin(), kept.end(), edge) - kept.begin();
      }
    }
    return kept;
  }

  const Tree& tree_;
  std::unordered_map<std::uint32_t, Entry> numbers_;
  std::vector<std::uint32_t> records_;
  std::vector<std::size_t> leaves_;
  std::vector<std::uint32_t> root_;
  std::uint64_t end_ = 0;
};

class TileLoader {
 public:
  TileLoader(std::string_view saved, std::uint32_t zone_count, TileSpace place, Tree& tree)
      : bytes_(saved),
        head_(bytes_.take<TileHead>()),
        zone_count_(zone_count),
        place_(place),
        tree_(tree) {}

  void load_vertices(std::span<Point> vertices) {
    for (Point& vertex : vertices.subspan(place_.vertices, head_.space.vertices)) {
      vertex = bytes_.take<Point>();
      DamagedIndex::unless(std::isfinite(vertex.x) && std::isfinite(vertex.y),
                           "a vertex is not finite");
    }
  }

  void load_records() {
    std::fill_n(tree_.records.data() + place_.words, head_.space.words, 0);
    for (std::uint32_t number = 0; number < head_.records; ++number) {
      load_record();
    }
  }

  void load_root_cell(std::size_t cell) {
    const Loaded loaded = resolve(bytes_.take<Entry>());
    DamagedIndex::unless(loaded.depth * Node::shift <= tree_.grid.root_shift,
                         "a cell is smaller than the grid's unit");
    tree_.root.data()[cell] = loaded.entry.bits;
  }

  bool ended() const { return bytes_.rest().empty(); }

 private:
  struct Loaded {
    Entry entry;
    /// The most nodes that a look-up passes from here on.
    int depth = 0;
  };

  void load_record() {
    const auto kind = bytes_.take<Entry::Kind>();
    const auto size = bytes_.take<std::uint32_t>();
    DamagedIndex::unless(
        kind == Entry::Kind::node || kind == Entry::Kind::leaf || kind == Entry::Kind::cover,
        "a record is of no known kind");
    const std::uint64_t start = start_after(end_, kind);
    end_ = start + size;
    // The padding also lets the header of a record be read before its size is believed.
    static_assert(words_of<LeafHeader> <= Tree::padding);
    DamagedIndex::unless(end_ + Tree::padding <= head_.space.words, "a tile outgrows its space");
    Loaded record{Entry::to(kind, place_.words + start)};
    std::uint32_t* const words = tree_.records.data() + record.entry.address();
    std::memcpy(words, bytes_.take_bytes(size * sizeof *words).data(), size * sizeof *words);
    const bool has_its_banks = kind != Entry::Kind::leaf || Leaf(words).layout().zones() <= size;
    DamagedIndex::unless(has_its_banks && size_of_record(kind, words) == size,
                         "a record has the wrong size");

    change_entries(kind, words, [&](Entry saved) {
      const Loaded inner = resolve(saved);
      if (kind == Entry::Kind::node) {
        record.depth = std::max(record.depth, inner.depth + 1);
      } else {
        DamagedIndex::unless(
            saved.kind() == Entry::Kind::settled || saved.kind() == Entry::Kind::cover,
            "a cover is not a list of zones");
      }
      return inner.entry;
    });
    if (kind == Entry::Kind::leaf) {
      check_leaf(Leaf(words));
      move_edges(words);
    } else if (kind == Entry::Kind::cover) {
      check_zone(load_from<CoverHeader>(words).answer.zone());
      std::for_each(words + words_of<CoverHeader>, words + size,
                    [&](std::uint32_t zone) { check_zone(zone); });
    }
    loaded_.push_back(record);
  }

  Loaded resolve(Entry saved) const {
    if (saved.kind() == Entry::Kind::settled) {
      if (const Answer answer = Answer::from_bits(saved.bits); answer.found()) {
        check_zone(answer.zone());
      }
      return {saved};
    }
    const std::size_t number = saved.address() / Entry::alignment;
    DamagedIndex::unless(number < loaded_.size() && loaded_[number].entry.kind() == saved.kind(),
                         "an entry leads to no earlier record of its kind");
    return loaded_[number];
  }

  void check_zone(std::uint32_t zone) const {
    DamagedIndex::unless(zone < zone_count_, "a zone's number is too high");
  }

  void check_leaf(const Leaf& leaf) const {
    const std::size_t banks = leaf.layout().banks();
    DamagedIndex::unless(
        banks > 0 && (banks - 1) * lanes_per_bank + std::bit_width(leaf.bank(banks - 1).ends) ==
                         leaf.layout().lanes,
        "a leaf's groups do not match its lanes");
    DamagedIndex::unless(leaf.header().shift <= tree_.grid.whole().shift,
                         "a cell is larger than the grid");
    for (std::size_t group = leaf.groups(); group-- > 0;) {
      check_zone(leaf.zone(group));
    }
  }

  void move_edges(std::uint32_t* leaf) const {
    for (std::uint32_t& edge : edges_in_leaf(leaf)) {
      DamagedIndex::unless(std::uint64_t{edge} + 1 < head_.space.vertices,
                           "an edge's number is too high");
      edge += place_.vertices;
    }
  }

  SavedBytes bytes_;
  TileHead head_;
  std::uint32_t zone_count_;
  TileSpace place_;
  Tree& tree_;
  std::vector<Loaded> loaded_;
  std::uint64_t end_ = 0;
};

}  // namespace

void Tiling::check() const {
  // Units are 32-bit integers, to which a look-up adds a margin of up to 2^29.
  constexpr int unit_limit_bits = 30;
  const auto fits = [&](std::int32_t cells) {
    return cells > 0 && cells <= 1 << (unit_limit_bits - grid.root_shift);
  };
  DamagedIndex::unless(grid.root_shift >= 0 && grid.root_shift <= unit_limit_bits &&
                           fits(grid.root_columns) && fits(grid.root_rows) &&
                           grid.root_size() >> unit_limit_bits == 0 && shift >= 0 &&
                           shift <= unit_limit_bits,
                       "the grid's size is out of range");
  const Box& box = grid.bounds;
  bool finite = grid.scale > 0;
  for (const double number : {grid.scale, grid.origin.x, grid.origin.y}) {
    finite = finite && std::isfinite(number);
  }
  for (const double side : {box.min_x, box.min_y, box.max_x, box.max_y}) {
    finite = finite && (std::isfinite(side) || box.empty());
  }
  DamagedIndex::unless(finite, "the grid's place is out of range");
}

std::string save_tile(const Tree& tree, std::span<const Point> vertices, const Tiling& tiling,
                      std::uint32_t tile) {
  TileSaver saver(tree);
  for_each_root_cell(tiling, tile, [&](std::size_t cell) { saver.add_root_cell(cell); });
  return saver.finish(vertices);
}

TileSpace space_for_tile(std::string_view saved) {
  const auto head = SavedBytes(saved).take<TileHead>();
  DamagedIndex::unless(head.space.words % Node::words == 0, "a tile's space is not whole lines");
  return head.space;
}

void load_tile(std::string_view saved, const Tiling& tiling, std::uint32_t tile,
               std::uint32_t zone_count, TileSpace place, Tree& tree, std::span<Point> vertices) {
  TileLoader loader(saved, zone_count, place, tree);
  loader.load_vertices(vertices);
  loader.load_records();
  for_each_root_cell(tiling, tile, [&](std::size_t cell) { loader.load_root_cell(cell); });
  DamagedIndex::unless(loader.ended(), "a tile is too long");
}

}  // namespace vorojoin
