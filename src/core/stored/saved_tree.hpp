#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/index/locator.hpp"
#include "core/stored/tile.hpp"

namespace vorojoin {

/// What must be known of a saved tree before any of its tiles is read.
struct TreeHead {
  Tiling tiling;
  std::uint32_t zone_count = 0;
  /// A checksum of all tiles. Each is sealed with it, so those of two trees cannot be mixed.
  std::uint32_t identity = 0;
  /// For all tiles together.
  TileSpace space;
  std::uint32_t layout = Tree::layout_version;

  std::uint32_t seed_for(std::uint32_t tile) const { return identity + tile; }
  /// Throws DamagedIndex if a number is out of range, or asks for more memory than a tree saved in
  /// `bytes` bytes can need.
  void check(std::uint64_t bytes) const;
};

struct SavedTree {
  TreeHead head;
  /// Sealed.
  std::vector<std::string> tiles;
};

/// For a locator that was built, not supplied. Runs in parallel. A look-up will read one tile, of
/// `tile_bytes` or less on average where the tree can be cut that fine.
SavedTree save_tree(const Locator& locator, std::size_t tile_bytes = 16 << 10);

}  // namespace vorojoin
