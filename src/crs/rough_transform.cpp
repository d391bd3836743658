#include "crs/rough_transform.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <optional>

namespace vorojoin {
namespace {

/// Tiles are kept in a square table by the low bits of their centres.
constexpr std::uint32_t table_side = 256;
constexpr double most_tiles_from_origin = 0x1p30;
constexpr int samples_per_side = 5;
/// Until then, PROJ for each point has cost less than sampling the tile would.
constexpr std::uint32_t visits_before_fit = 2 * samples_per_side * samples_per_side;
/// The error of a quadratic peaks close to the samples that check it, at 1.03 times their error if
/// the function is smooth. A step of any height shows at least a quarter of itself at one of them.
constexpr double safety_factor = 8;

using Quadratic = std::array<Point, 3>;

Quadratic through(Point before, Point middle, Point after) {
  return {middle, Point{after.x - before.x, after.y - before.y},
          Point{2 * (after.x - middle.x + before.x - middle.x),
                2 * (after.y - middle.y + before.y - middle.y)}};
}

/// An x and a y in one register, which every processor that we build for has.
using Pair = double __attribute__((vector_size(sizeof(Point))));

inline Pair value_of(const Quadratic& q, double t) {
  return std::bit_cast<Pair>(q[0]) +
         t * (std::bit_cast<Pair>(q[1]) + t * std::bit_cast<Pair>(q[2]));
}

inline Point value_of(const std::array<Quadratic, 3>& patch, double u, double v) {
  const Pair value =
      value_of(patch[0], u) + v * (value_of(patch[1], u) + v * value_of(patch[2], u));
  return {value[0], value[1]};
}

double sample_place(int i) { return static_cast<double>(i) / (samples_per_side - 1) - 0.5; }

}  // namespace

double RoughTransform::tile_size_for(const Transform& exact, double smallest_area_of_use,
                                     double margin) {
  // Over h metres, a map of the globe strays from a quadratic by about h^3 / (16 R^2) at worst.
  const double allowed = margin * exact.to().metres_per_unit() / safety_factor;
  const double metres = std::cbrt(16 * allowed * Crs::earth_radius * Crs::earth_radius);
  // A tile that is smaller than every area of use cannot hide one between its corners.
  const double size = std::min(metres, smallest_area_of_use / 2) / exact.from().metres_per_unit();
  return std::ldexp(1.0, std::clamp(std::ilogb(size), -100, 100));
}

RoughTransform::RoughTransform(Transform& exact, double tile_size, double margin)
    : exact_(exact), tile_size_(tile_size), margin_(margin), tiles_(table_side * table_side) {
  exact_.ask_only_for_a_sample();
}

void RoughTransform::apply(std::span<const double> x, std::span<const double> y,
                           std::span<double> moved_x, std::span<double> moved_y) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  // Adding this rounds to a whole number and leaves that in the low bits.
  constexpr double rounder = 0x1.8p52;
  const double scale = 1 / tile_size_;
  Tile* const tiles = tiles_.data();
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Point place{x[i] * scale, y[i] * scale};
    const Point rounded{place.x + rounder, place.y + rounder};
    const Point centre{rounded.x - rounder, rounded.y - rounder};
    const Point offset{place.x - centre.x, place.y - centre.y};
    Tile& tile = tiles[std::bit_cast<std::uint64_t>(rounded.y) % table_side * table_side +
                       std::bit_cast<std::uint64_t>(rounded.x) % table_side];
    Point moved{nan, nan};
    if (tile.patch != Tile::no_patch && tile.centre == centre) [[likely]] {
      moved = value_of(patches_[tile.patch], offset.x, offset.y);
    } else if (std::abs(centre.x) + std::abs(centre.y) < most_tiles_from_origin) {
      visit(tile, centre, {x[i], y[i]});
    }
    moved_x[i] = moved.x;
    moved_y[i] = moved.y;
  }
}

void RoughTransform::visit(Tile& tile, Point centre, Point point) {
  // A stray point may need a poorer operation than the rest, of which the user must hear.
  if ((tile.centre != centre || tile.visits == 0) && newcomers_to_ask_ > 0) {
    --newcomers_to_ask_;
    if (!std::isnan(exact_.apply(point).x)) {
      exact_.last_operation();
    }
  }
  if (tile.patch != Tile::no_patch) {
    return;  // Another tile has earned this place in the table.
  }
  if (tile.centre != centre) {
    tile = {centre};
  }
  if (Patch patch; ++tile.visits == visits_before_fit && fit(tile, patch)) {
    tile.patch = static_cast<std::int32_t>(patches_.size());
    patches_.push_back(patch);
  }
}

bool RoughTransform::fit(const Tile& tile, Patch& patch) {
  Point samples[samples_per_side][samples_per_side];
  std::optional<std::size_t> operation;
  for (int j = 0; j < samples_per_side; ++j) {
    for (int i = 0; i < samples_per_side; ++i) {
      samples[j][i] = exact_.apply({(tile.centre.x + sample_place(i)) * tile_size_,
                                    (tile.centre.y + sample_place(j)) * tile_size_});
      if (std::isnan(samples[j][i].x)) {
        return false;
      }
      const std::size_t used = exact_.last_operation();
      if (operation.value_or(used) != used || exact_.operations_seen()[used].reads_grid()) {
        return false;
      }
      operation = used;
    }
  }

  const auto along_row = [&](int j) {
    return through(samples[j][0], samples[j][2], samples[j][4]);
  };
  const Patch rows{along_row(0), along_row(2), along_row(4)};
  for (int power_of_u = 0; power_of_u < 3; ++power_of_u) {
    const Quadratic across = through(rows[0][power_of_u], rows[1][power_of_u], rows[2][power_of_u]);
    for (int power_of_v = 0; power_of_v < 3; ++power_of_v) {
      patch[power_of_v][power_of_u] = across[power_of_v];
    }
  }

  double error = 0;
  for (int j = 0; j < samples_per_side; ++j) {
    for (int i = 0; i < samples_per_side; ++i) {
      const Point rough = value_of(patch, sample_place(i), sample_place(j));
      error = std::max(
          {error, std::abs(rough.x - samples[j][i].x), std::abs(rough.y - samples[j][i].y)});
    }
  }
  return error * safety_factor <= margin_;
}

}  // namespace vorojoin
