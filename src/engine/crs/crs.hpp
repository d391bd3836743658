#pragma once

#include <cmath>
#include <numbers>
#include <optional>
#include <string>

namespace vorojoin {

/// A coordinate reference system. In this program x is always east, whatever its axes say.
struct Crs {
  /// With the epoch, as CrsText joins them.
  std::string wkt;
  /// "WGS 84 (EPSG:4326)".
  std::string label;
  bool geographic = false;
  /// x, y and z are measured from the centre of the Earth.
  bool geocentric = false;
  /// When the coordinates were true, in decimal years. Continents drift.
  std::optional<double> epoch;
  /// Metres in a unit or, for a geographic system, radians.
  double unit = 1;

  bool in_degrees() const { return geographic && std::round(2 * std::numbers::pi / unit) == 360; }
  /// Roughly: on a great circle, for a geographic system.
  double metres_per_unit() const { return geographic ? unit * earth_radius : unit; }

  static constexpr double earth_radius = 6371000;
};

}  // namespace vorojoin
