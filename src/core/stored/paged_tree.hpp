#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "core/stored/saved_tree.hpp"

namespace vorojoin {

/// A saved tree whose tiles are read, checked and loaded when a point first falls in them.
/// Thread-safe.
class PagedTree {
 public:
  /// Gives a sealed tile, or nothing if it is lost. It is called from several threads.
  using TileSource = std::function<std::string(std::uint32_t tile)>;

  /// `head` has been checked.
  PagedTree(const TreeHead& head, TileSource source);

  /// Whole in the root cells of these points. Throws DamagedIndex if one of their tiles is; views
  /// given earlier stay good.
  TreeSupply::View covering(std::span<const double> x, std::span<const double> y);
  /// Throws DamagedIndex.
  void load_all();

 private:
  void need(std::uint32_t tile);
  TileSpace set_aside(TileSpace wanted);
  std::span<Point> vertices();

  TreeHead head_;
  TileSource source_;
  Tree tree_;
  Words vertex_words_;
  std::vector<std::atomic<bool>> loaded_;
  std::atomic<std::uint32_t> tiles_left_;
  std::atomic<std::uint64_t> points_seen_ = 0;
  /// A tile is loaded under the lock that its number picks.
  std::array<std::mutex, 61> tile_locks_;
  std::mutex space_lock_;
  TileSpace used_;
};

}  // namespace vorojoin
