#include "core/stored/paged_tree.hpp"

#include <cmath>

#include "core/stored/checksums.hpp"
#include "core/stored/first_layout.hpp"

namespace vorojoin {
namespace {

/// Finding the tiles of about this many points takes as long as loading one.
constexpr std::uint64_t points_worth_a_tile = 2048;

}  // namespace

// The arrays are address space until tiles are loaded, and those fill them from the front.
PagedTree::PagedTree(const TreeHead& head, TileSource source)
    : head_(head),
      source_(std::move(source)),
      tree_{head.tiling.grid, Words(head.tiling.grid.root_size()),
            Words(std::size_t{Node::words} + head.space.words)},
      vertex_words_(head.space.vertices * words_of<Point>),
      loaded_(head.tiling.count()),
      tiles_left_(head.tiling.count()) {}

TreeSupply::View PagedTree::covering(std::span<const double> x, std::span<const double> y) {
  if (tiles_left_ == 0) {
    return {tree_, vertices()};
  }
  if ((points_seen_ += x.size()) > points_worth_a_tile * loaded_.size()) {
    load_all();
  }
  need(0);  // A look-up reads the first root cell in place of one that is off the grid.
  // Beyond the bounds too, where a point's margin may reach the outermost cells.
  for (std::size_t i = 0; i < x.size() && tiles_left_ > 0; ++i) {
    if (!std::isnan(x[i]) && !std::isnan(y[i])) {
      need(head_.tiling.tile_of(tree_.grid.unit_of({x[i], y[i]})));
    }
  }
  return {tree_, vertices()};
}

void PagedTree::load_all() {
  for (std::uint32_t tile = 0; tile < loaded_.size(); ++tile) {
    need(tile);
  }
}

void PagedTree::need(std::uint32_t tile) {
  if (loaded_[tile]) {
    return;
  }
  const std::scoped_lock lock(tile_locks_[tile % tile_locks_.size()]);
  if (loaded_[tile]) {
    return;
  }
  const std::string sealed = source_(tile);
  const std::optional<std::string_view> saved = unsealed(sealed, head_.seed_for(tile));
  if (!saved) {
    throw DamagedIndex("a tile is missing or fails its checksum");
  }
  const std::string upgraded =
      head_.layout == first_released_layout ? upgraded_tile(*saved, head_.tiling, tile) : "";
  load_tile(upgraded.empty() ? *saved : upgraded, head_.tiling, tile, head_.zone_count,
            set_aside(space_for_tile(*saved)), tree_, vertices());
  loaded_[tile] = true;
  --tiles_left_;
}

TileSpace PagedTree::set_aside(TileSpace wanted) {
  const std::scoped_lock lock(space_lock_);
  DamagedIndex::unless(wanted.words <= head_.space.words - used_.words &&
                           wanted.vertices <= head_.space.vertices - used_.vertices,
                       "its tiles outgrow their space");
  const TileSpace place{Node::words + used_.words, used_.vertices};
  used_ = {used_.words + wanted.words, used_.vertices + wanted.vertices};
  return place;
}

std::span<Point> PagedTree::vertices() {
  return {reinterpret_cast<Point*>(vertex_words_.data()), head_.space.vertices};
}

}  // namespace vorojoin
