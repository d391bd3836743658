#pragma once

#include "engine/nearest/edge_run.hpp"

namespace vorojoin {

/// The edges of all zones, by place. Any number of threads may search at once.
class BoundaryTree {
 public:
  explicit BoundaryTree(const ZoneSet& zones);

  /// Appends the runs whose boxes meet `reach`, and the line if there is one.
  void search(const Box& reach, std::span<const Point> line,
              std::vector<const EdgeRun*>& found) const {
    search(0, runs_.size(), reach, line, found);
  }

 private:
  void build(std::span<EdgeRun> runs);
  void search(std::size_t first, std::size_t count, const Box& reach, std::span<const Point> line,
              std::vector<const EdgeRun*>& found) const;

  std::vector<EdgeRun> runs_;
  /// Each range of runs that is halved has its box at the place where its second half starts.
  std::vector<Box> boxes_;
};

/// Searches a tree for one segment after another. It keeps the runs within a window, in which the
/// next steps of a track will mostly lie too. For one thread at a time.
class BoundaryWindow {
 public:
  explicit BoundaryWindow(const BoundaryTree& tree) : tree_(tree) {}

  /// At least those that the segment meets. Valid until the next call.
  std::span<const EdgeRun* const> runs_near(Point a, Point b);

 private:
  const BoundaryTree& tree_;
  Box window_;
  std::vector<const EdgeRun*> in_window_;
  /// How far the next window is to reach beyond its segment. It settles where windows hold a few
  /// runs, and changes no answer.
  double margin_ = 1e-6;
  std::vector<const EdgeRun*> found_;
};

}  // namespace vorojoin
