#pragma once

// Where zones are in degrees, a longitude and that longitude plus or minus 360 are one place.

#include <cmath>

#include "core/geometry/box.hpp"

namespace vorojoin {

/// A zone that reaches further has a stray vertex, and must not be wound round the world.
inline bool are_longitudes(const Box& bounds) {
  return bounds.min_x >= -720 && bounds.max_x <= 720;
}

/// Calls `visit` with each name of a position that lies within the zones' range of x. Unless
/// longitudes wrap, a position has one name.
template <class Visit>
void for_each_alias(Point position, const Box& bounds, bool wraps, Visit visit) {
  const int turns = wraps && are_longitudes(bounds) && std::abs(position.x) <= 360 ? 1 : 0;
  for (int turn = -turns; turn <= turns; ++turn) {
    const double x = position.x + 360 * turn;
    if (x >= bounds.min_x && x <= bounds.max_x) {
      visit(Point{x, position.y});
    }
  }
}

/// Whether a longitude this close to its true value may have another name among the zones.
inline bool may_have_alias(double x, double margin, const Box& bounds) {
  const auto in_range = [&](double turn) {
    return x + margin + turn >= bounds.min_x && x - margin + turn <= bounds.max_x;
  };
  return are_longitudes(bounds) && (in_range(360) || in_range(-360));
}

}  // namespace vorojoin
