#include "engine/visits/boundary_tree.hpp"

#include <oneapi/tbb/parallel_invoke.h>

#include "core/geometry/orientation.hpp"

namespace vorojoin {
namespace {

bool line_misses(Point a, Point b, const Box& box) {
  const bool rises = (a.x < b.x) == (a.y < b.y);
  return orientation(a, b, {box.min_x, rises ? box.max_y : box.min_y}) *
             orientation(a, b, {box.max_x, rises ? box.min_y : box.max_y}) >
         0;
}

}  // namespace

BoundaryTree::BoundaryTree(const ZoneSet& zones)
    : runs_(EdgeRun::all_of(zones)), boxes_(runs_.size()) {
  build(runs_);
}

void BoundaryTree::build(std::span<EdgeRun> runs) {
  constexpr std::size_t worth_a_task = 4096;
  if (runs.size() < 2) {
    return;
  }
  const std::array<std::span<EdgeRun>, 2> halves = EdgeRun::halves(runs);
  boxes_[halves[1].data() - runs_.data()] = EdgeRun::box_of(runs);
  if (runs.size() < worth_a_task) {
    build(halves[0]);
    build(halves[1]);
  } else {
    tbb::parallel_invoke([&] { build(halves[0]); }, [&] { build(halves[1]); });
  }
}

void BoundaryTree::search(std::size_t first, std::size_t count, const Box& reach,
                          std::span<const Point> line, std::vector<const EdgeRun*>& found) const {
  for (; count > 0; first += count / 2, count -= count / 2) {
    const Box& box = count == 1 ? runs_[first].box : boxes_[first + count / 2];
    if (!reach.intersects(box) || (!line.empty() && line_misses(line[0], line[1], box))) {
      return;
    }
    if (count == 1) {
      found.push_back(&runs_[first]);
      return;
    }
    search(first, count / 2, reach, line, found);
  }
}

std::span<const EdgeRun* const> BoundaryWindow::runs_near(Point a, Point b) {
  constexpr std::size_t few_runs = 24;
  const Point ends[] = {a, b};
  const Box reach = Box::around(ends);
  found_.clear();
  if (!window_.contains(a) || !window_.contains(b)) {
    if (std::max(reach.width(), reach.height()) > margin_) {
      tree_.search(reach, ends, found_);
      margin_ *= found_.size() <= 1 ? 2 : 1;
      return found_;
    }
    window_ = {reach.min_x - margin_, reach.min_y - margin_, reach.max_x + margin_,
               reach.max_y + margin_};
    in_window_.clear();
    tree_.search(window_, {}, in_window_);
    margin_ *= in_window_.size() > few_runs ? 0.5 : 1.25;
    window_ = in_window_.size() > 4 * few_runs ? Box() : window_;  // Not worth keeping.
  }
  for (const EdgeRun* run : in_window_) {
    if (reach.intersects(run->box)) {
      found_.push_back(run);
    }
  }
  return found_;
}

}  // namespace vorojoin
