#pragma once

#include <optional>
#include <string>

#include "geometry/box.hpp"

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

  /// From an authority's code or name, WKT, PROJJSON or a PROJ string. Absent if the text is none
  /// of those.
  static std::optional<Crs> parse(const std::string& definition);
  static const Crs& wgs84();

  bool in_degrees() const;
  /// In degrees. Absent where it spans the antimeridian.
  std::optional<Box> area_of_use() const;
  /// Roughly: on a great circle, for a geographic system.
  double metres_per_unit() const { return geographic ? unit * earth_radius : unit; }

  static constexpr double earth_radius = 6371000;
};

/// Whether coordinates in one system are also those in the other.
bool same_system(const Crs& a, const Crs& b);

}  // namespace vorojoin
