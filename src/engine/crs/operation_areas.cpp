#include "engine/crs/operation_areas.hpp"

#include <algorithm>
#include <cmath>

namespace vorojoin {
namespace {

/// The cuts in order, and the middle between each two.
std::vector<double> with_middles(std::vector<double> cuts) {
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  for (std::size_t i = 1, count = cuts.size(); i < count; ++i) {
    cuts.push_back(cuts[i - 1] / 2 + cuts[i] / 2);
  }
  return cuts;
}

}  // namespace

std::vector<Point> OperationAreas::one_point_of_each_piece(const Box& tile) const {
  std::vector<double> x_cuts{tile.min_x, tile.max_x};
  std::vector<double> y_cuts{tile.min_y, tile.max_y};
  for (const auto& [box, reads_grid] : areas_) {
    if (box.intersects(tile)) {
      x_cuts.insert(x_cuts.end(),
                    {std::max(box.min_x, tile.min_x), std::min(box.max_x, tile.max_x)});
      y_cuts.insert(y_cuts.end(),
                    {std::max(box.min_y, tile.min_y), std::min(box.max_y, tile.max_y)});
    }
  }
  std::vector<Point> points;
  const std::vector<double> ys = with_middles(std::move(y_cuts));
  for (const double x : with_middles(std::move(x_cuts))) {
    for (const double y : ys) {
      points.push_back({x, y});
    }
  }
  return points;
}

double OperationAreas::shortest_side() const {
  double shortest = HUGE_VAL;
  for (const auto& [box, reads_grid] : areas_) {
    if (box.width() > 0 && box.height() > 0) {
      shortest = std::min({shortest, box.width(), box.height()});
    }
  }
  return shortest;
}

bool OperationAreas::has_grid_in(const Box& tile) const {
  return std::any_of(areas_.begin(), areas_.end(), [&](const OperationArea& area) {
    return area.reads_grid && area.box.intersects(tile);
  });
}

}  // namespace vorojoin
