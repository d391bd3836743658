#pragma once

#include <vector>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// The polygons of a layer as its file has them, before any is repaired, left out or unwrapped.
struct DrawnShapes {
  ZoneSet plan;
  /// Each has a number for every vertex of `plan`, or is empty if no polygon has that coordinate.
  std::vector<double> z;
  std::vector<double> m;
};

}  // namespace vorojoin
