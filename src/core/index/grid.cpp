#include "core/index/grid.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_reduce.h>

#include <bit>
#include <cmath>
#include <vector>

namespace vorojoin {
namespace {

constexpr int unit_bits = 29;
constexpr double largest_double = std::numeric_limits<double>::max();

Box bounds_in_parallel(std::span<const Point> vertices) {
  const auto joined = [](Box box, const Box& more) {
    box.include(more);
    return box;
  };
  return tbb::parallel_reduce(
      tbb::blocked_range<std::size_t>(0, vertices.size(), 1 << 16), Box(),
      [&](const auto& range, const Box& box) {
        return joined(box, Box::around(vertices.subspan(range.begin(), range.size())));
      },
      joined);
}

/// The box of the vertices that are within 2^16 times the spread of the middle half.
Box box_without_strays(std::span<const Point> vertices, const Box& bounds) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (std::size_t i = 0; i < vertices.size(); i += vertices.size() / 1024 + 1) {
    xs.push_back(vertices[i].x);
    ys.push_back(vertices[i].y);
  }
  std::sort(xs.begin(), xs.end());
  std::sort(ys.begin(), ys.end());
  const std::size_t low = xs.size() / 4;
  const std::size_t high = xs.size() - 1 - low;
  const double reach = std::ldexp(std::max(xs[high] - xs[low], ys[high] - ys[low]), 16);
  const Box near{xs[low] - reach, ys[low] - reach, xs[high] + reach, ys[high] + reach};
  if (reach == 0 || (near.contains({bounds.min_x, bounds.min_y}) &&
                     near.contains({bounds.max_x, bounds.max_y}))) {
    return bounds;
  }
  Box box;
  for (const Point vertex : vertices) {
    if (near.contains(vertex)) {
      box.include(vertex);
    }
  }
  return box.empty() ? bounds : box;
}

/// The least e with value < 2^e, kept where 2^-e and its multiples are ordinary doubles.
int exponent_above(double value) { return std::clamp(std::ilogb(value), -900, 1024) + 1; }

double scale_for(const Box& box) {
  const double farthest = std::max({-box.min_x, box.max_x, -box.min_y, box.max_y});
  // Borders lie at half units, which doubles hold exactly below 2^52.
  return std::ldexp(1.0, std::min(unit_bits - exponent_above(std::max(box.width(), box.height())),
                                  50 - exponent_above(farthest)));
}

}  // namespace

Grid Grid::over(std::span<const Point> vertices) {
  Grid grid{.bounds = bounds_in_parallel(vertices)};
  if (vertices.empty()) {
    return grid;
  }
  const Box bulk = box_without_strays(vertices, grid.bounds);
  grid.scale = scale_for(bulk);
  grid.origin = {std::nearbyint(bulk.min_x * grid.scale), std::nearbyint(bulk.min_y * grid.scale)};
  grid.root_columns =
      static_cast<std::int32_t>(std::nearbyint(bulk.max_x * grid.scale) - grid.origin.x) + 1;
  grid.root_rows =
      static_cast<std::int32_t>(std::nearbyint(bulk.max_y * grid.scale) - grid.origin.y) + 1;
  return grid;
}

Grid Grid::with_root_cells(double most) const {
  Grid grid = *this;
  while (static_cast<double>(grid.root_size()) > std::max(most, 4.0)) {
    ++grid.root_shift;
    grid.root_columns = (grid.root_columns + 1) / 2;
    grid.root_rows = (grid.root_rows + 1) / 2;
  }
  return grid;
}

Square Grid::whole() const {
  const auto last = static_cast<std::uint32_t>(std::max(unit_columns(), unit_rows()) - 1);
  return {0, 0, static_cast<int>(std::bit_width(last))};
}

Box Grid::box_of(Square square) const {
  const auto border = [&](double first_unit, std::int32_t unit) {
    return std::clamp((first_unit + unit - 0.5) / scale, -largest_double, largest_double);
  };
  const std::int32_t end_column = std::min(square.column + (1 << square.shift), unit_columns());
  const std::int32_t end_row = std::min(square.row + (1 << square.shift), unit_rows());
  Box box{border(origin.x, square.column), border(origin.y, square.row),
          border(origin.x, end_column), border(origin.y, end_row)};
  if (square.column == 0) {
    box.min_x = std::min(box.min_x, bounds.min_x);
  }
  if (square.row == 0) {
    box.min_y = std::min(box.min_y, bounds.min_y);
  }
  if (end_column == unit_columns()) {
    box.max_x = std::max(box.max_x, bounds.max_x);
  }
  if (end_row == unit_rows()) {
    box.max_y = std::max(box.max_y, bounds.max_y);
  }
  return box;
}

Square Grid::unit_of(Point point) const {
  const auto unit = [&](double coordinate, double first_unit, std::int32_t count) {
    return static_cast<std::int32_t>(
        std::clamp(std::nearbyint(coordinate * scale) - first_unit, 0.0, count - 1.0));
  };
  return {unit(point.x, origin.x, unit_columns()), unit(point.y, origin.y, unit_rows()), 0};
}

bool Grid::is_stray(Point point) const {
  const Square unit = unit_of(point);
  return std::nearbyint(point.x * scale) - origin.x != unit.column ||
         std::nearbyint(point.y * scale) - origin.y != unit.row;
}

}  // namespace vorojoin
