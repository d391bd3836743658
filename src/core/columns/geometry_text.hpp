#pragma once

#include <limits>
#include <string_view>
#include <vector>

namespace vorojoin {

/// NaN stands for what it does not have.
struct CellPosition {
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  double x = missing;
  double y = missing;
  double z = missing;
  double m = missing;
};

/// What a cell of GeoJSON, or of WKT or hexadecimal WKB in the ISO or the PostGIS form, holds.
struct CellGeometry {
  enum class Kind : std::uint8_t { unreadable, points, lines, polygons };

  Kind kind = Kind::unreadable;
  /// 0 when none is stated.
  int srid = 0;
  /// Of a point or multipoint, without the empty ones.
  std::vector<CellPosition> positions;
};

/// Reuses the memory of `geometry`.
void parse_geometry(std::string_view text, CellGeometry& geometry);
/// The same for WKB as bytes.
void parse_wkb(std::string_view bytes, CellGeometry& geometry);

}  // namespace vorojoin
