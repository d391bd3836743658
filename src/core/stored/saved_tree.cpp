#include "core/stored/saved_tree.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <atomic>
#include <limits>

#include "core/stored/checksums.hpp"

namespace vorojoin {
namespace {

/// Empty if they would take more than `most_bytes`, unless there is only one.
std::vector<std::string> tiles_within(const Locator& locator, const Tiling& tiling,
                                      std::uint64_t most_bytes) {
  std::vector<std::string> tiles(tiling.count());
  std::atomic<std::uint64_t> bytes = 0;
  tbb::parallel_for(std::uint32_t{0}, tiling.count(), [&](std::uint32_t tile) {
    if (bytes <= most_bytes) {
      tiles[tile] = save_tile(locator.tree(), locator.zones().vertices(), tiling, tile);
      bytes += tiles[tile].size();
    }
  });
  if (bytes > most_bytes && tiles.size() > 1) {
    tiles.clear();
  }
  return tiles;
}

}  // namespace

void TreeHead::check(std::uint64_t bytes) const {
  tiling.check();
  // Alignment and padding make a tile larger when loaded, by less than a word for each saved byte
  // and Tree::padding for each tile.
  DamagedIndex::unless(zone_count <= Answer::most_zones &&
                           tiling.grid.root_size() * sizeof(Entry) <= bytes &&
                           space.vertices * sizeof(Point) <= bytes &&
                           space.words <= bytes + std::uint64_t{tiling.count()} * Tree::padding &&
                           space.words <= std::numeric_limits<std::uint32_t>::max() - Node::words,
                       "it claims to be larger than its file");
}

SavedTree save_tree(const Locator& locator, std::size_t tile_bytes) {
  if (locator.rings()) {
    throw std::logic_error("an index that keeps rings whole cannot be saved");
  }
  const Tree& tree = locator.tree();
  const std::uint64_t bytes = (tree.root.size() + tree.records.size()) * sizeof(std::uint32_t) +
                              locator.zones().vertices().size_bytes();
  SavedTree saved{{.tiling = {tree.grid}, .zone_count = locator.zones().zone_count()}};
  TreeHead& head = saved.head;
  const auto coarser = [&] { return Tiling{tree.grid, head.tiling.shift + 1}; };
  while (head.tiling.count() > 1 && bytes / coarser().count() <= tile_bytes) {
    head.tiling = coarser();
  }
  // A leaf that is wider than a tile is saved with each. Wider tiles keep the whole linear.
  while ((saved.tiles = tiles_within(locator, head.tiling, 3 * bytes)).empty()) {
    head.tiling = coarser();
  }

  std::uint64_t identity = 0;
  std::uint64_t words = 0;
  std::uint64_t vertices = 0;
  for (const std::string& tile : saved.tiles) {
    identity = crc64_of(tile, identity);
    words += space_for_tile(tile).words;
    vertices += space_for_tile(tile).vertices;
  }
  if (std::max(words + Node::words, vertices) > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("the index of the zones is too large to store");
  }
  head.identity = static_cast<std::uint32_t>(identity);
  head.space = {static_cast<std::uint32_t>(words), static_cast<std::uint32_t>(vertices)};
  tbb::parallel_for(std::uint32_t{0}, head.tiling.count(), [&](std::uint32_t tile) {
    seal(saved.tiles[tile], head.seed_for(tile));
    saved.tiles[tile].shrink_to_fit();
  });
  return saved;
}

}  // namespace vorojoin
