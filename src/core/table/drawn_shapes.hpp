#pragma once

#include <string>
#include <vector>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// One type of geometry for a whole layer.
struct ShapeKind {
  bool multiple = false;
  bool has_z = false;
  bool has_m = false;
};

/// The polygons of a layer as its file has them, before any is repaired, left out or unwrapped.
struct DrawnShapes {
  ZoneSet plan;
  /// Each has a number for every vertex of `plan`, or is empty if no polygon has that coordinate.
  std::vector<double> z;
  std::vector<double> m;

  /// The least that holds every zone.
  ShapeKind kind() const;
  /// Appends a zone as ISO WKB. Unless the kind is multiple, it must have exactly one polygon.
  void append_wkb(std::string& bytes, std::uint32_t zone, ShapeKind kind) const;
};

}  // namespace vorojoin
