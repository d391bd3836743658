#pragma once

#include <cstdint>
#include <vector>

namespace vorojoin {

/// A position in a plane: x is east, y is north.
struct Point {
  double x = 0;
  double y = 0;

  friend bool operator==(const Point&, const Point&) = default;
};

/// Vertices in either winding. Repeating the first at the end is optional.
using Ring = std::vector<Point>;

/// The outer ring, then any holes. A point is inside when an odd number of the rings surround it.
using Polygon = std::vector<Ring>;

/// Any number of polygons. A point is in the zone's interior when it is in the interior of one.
using Zone = std::vector<Polygon>;

/// Where a point lies, decided exactly for the doubles given.
enum class Location : std::uint8_t { outside, boundary, interior };

/// Which locations count as a match.
enum class Predicate : std::uint8_t {
  intersects,  ///< interior or boundary
  contains,    ///< interior only
  touches,     ///< boundary only
};

}  // namespace vorojoin
