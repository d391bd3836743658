#pragma once

#include <cmath>
#include <limits>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// The most by which rounding to a double changes a number, relative to that number.
inline constexpr double roundoff = std::numeric_limits<double>::epsilon() / 2;

/// West to east, then south to north.
inline bool comes_before(Point a, Point b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

/// The same as orientation, in integer arithmetic throughout.
int exact_orientation(Point a, Point b, Point q);

/// 1 if q is to the left of the line from a to b, -1 if to the right, 0 if on it. Exact for all
/// finite coordinates.
inline int orientation(Point a, Point b, Point q) {
  const double left = (b.x - a.x) * (q.y - a.y);
  const double right = (b.y - a.y) * (q.x - a.x);
  const double determinant = left - right;
  // Each product carries three roundings, and the fourth unit covers their second-order terms and
  // the rounding of the bound. The last term covers underflow; overflow fails the comparison.
  const double bound =
      4 * roundoff * (std::abs(left) + std::abs(right)) + std::numeric_limits<double>::min();
  if (std::abs(determinant) > bound) {
    return determinant > 0 ? 1 : -1;
  }
  return exact_orientation(a, b, q);
}

}  // namespace vorojoin
