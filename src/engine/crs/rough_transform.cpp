#include "engine/crs/rough_transform.hpp"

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

using Pair = RoughTransform::Pair;
using Quadratic = std::array<Pair, 3>;

Quadratic through(Pair before, Pair middle, Pair after) {
  return {middle, after - before, 2 * (after - middle + before - middle)};
}

inline Pair value_of(const Quadratic& q, double t) { return q[0] + t * (q[1] + t * q[2]); }

inline Pair value_of(const std::array<Quadratic, 3>& patch, double u, double v) {
  return value_of({value_of(patch[0], u), value_of(patch[1], u), value_of(patch[2], u)}, v);
}

double sample_place(int i) { return static_cast<double>(i) / (samples_per_side - 1) - 0.5; }

/// A power of two, in source units, that should meet the margin.
double tile_size_for(const Transform& exact, const OperationAreas& areas, double margin) {
  // Over h metres, a map of the globe strays from a quadratic by about h^3 / (16 R^2) at worst.
  const double allowed = margin * exact.to().metres_per_unit() / safety_factor;
  const double metres = std::cbrt(16 * allowed * Crs::earth_radius * Crs::earth_radius);
  // Tiles larger than an area of use would leave all of it to PROJ.
  const double size = std::min(metres / exact.from().metres_per_unit(), areas.shortest_side() / 2);
  return std::ldexp(1.0, std::clamp(std::ilogb(size), -100, 100));
}

}  // namespace

RoughTransform::RoughTransform(Transform& exact, const Plan& plan, double margin)
    : exact_(exact),
      plan_(plan),
      tile_size_(tile_size_for(exact, plan.areas, margin)),
      margin_(margin),
      tiles_(table_side * table_side) {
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
    const Pair place = Pair{x[i], y[i]} * scale;
    const Pair rounded = place + rounder;
    const Pair centre = rounded - rounder;
    const Pair offset = place - centre;
    const auto key = std::bit_cast<Key>(rounded);
    Tile& tile = tiles[key[1] % table_side * table_side + key[0] % table_side];
    Pair moved{nan, nan};
    if (tile.patch && tile.key[0] == key[0] && tile.key[1] == key[1]) [[likely]] {
      moved = value_of(*tile.patch, offset[0], offset[1]);
    } else if (std::abs(centre[0]) + std::abs(centre[1]) < most_tiles_from_origin) {
      visit(tile, key, {centre[0], centre[1]}, {x[i], y[i]});
    }
    moved_x[i] = moved[0];
    moved_y[i] = moved[1];
  }
}

void RoughTransform::visit(Tile& tile, Key key, Point centre, Point point) {
  // A stray point may need a poorer operation than the rest, of which the user must hear.
  if (tile.key != key && newcomers_to_ask_ > 0) {
    --newcomers_to_ask_;
    if (!std::isnan(exact_.apply(point).x)) {
      exact_.last_operation();
    }
  }
  if (tile.patch) {
    return;  // Another tile has earned this place in the table.
  }
  if (tile.key != key) {
    tile = {key};
  }
  if (Patch patch; ++tile.visits == visits_before_fit && fit(centre, patch)) {
    tile.patch = &patches_.emplace_back(patch);
  }
}

bool RoughTransform::fit(Point centre, Patch& patch) {
  Pair samples[samples_per_side][samples_per_side];
  std::optional<std::size_t> operation;
  for (int j = 0; j < samples_per_side; ++j) {
    for (int i = 0; i < samples_per_side; ++i) {
      const Point moved = exact_.apply(
          {(centre.x + sample_place(i)) * tile_size_, (centre.y + sample_place(j)) * tile_size_});
      samples[j][i] = Pair{moved.x, moved.y};
      if (std::isnan(moved.x)) {
        return false;
      }
      const std::size_t used = exact_.last_operation();
      if (operation.value_or(used) != used) {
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
      const Pair miss = value_of(patch, sample_place(i), sample_place(j)) - samples[j][i];
      error = std::max({error, std::abs(miss[0]), std::abs(miss[1])});
    }
  }
  const Box tile{(centre.x - 0.5) * tile_size_, (centre.y - 0.5) * tile_size_,
                 (centre.x + 0.5) * tile_size_, (centre.y + 0.5) * tile_size_};
  return error * safety_factor <= margin_ && has_only(*operation, tile);
}

bool RoughTransform::has_only(std::size_t operation, const Box& tile) {
  const Operation& used = exact_.operations_seen()[operation];
  if (used.reads_grid() || (plan_.with_heights && used.uses_height()) ||
      plan_.areas.has_grid_in(tile)) {
    return false;
  }
  for (const Point probe : plan_.areas.one_point_of_each_piece(tile)) {
    if (std::isnan(exact_.apply(probe).x) || exact_.last_operation() != operation) {
      return false;
    }
  }
  return true;
}

}  // namespace vorojoin
