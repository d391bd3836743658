#pragma once

#include <optional>
#include <string>

namespace vorojoin {

/// A coordinate reference system. In this program x is always east, whatever its axes say.
struct Crs {
  std::string wkt;
  /// "WGS 84 (EPSG:4326)".
  std::string label;
  bool geographic = false;
  /// Metres in a unit or, for a geographic system, radians.
  double unit = 1;

  /// From an authority's code, WKT, PROJJSON or a PROJ string. Absent if the text is none of those.
  static std::optional<Crs> parse(const std::string& definition);
  static const Crs& wgs84();

  bool in_degrees() const;
  /// Roughly: on a great circle, for a geographic system.
  double metres_per_unit() const { return geographic ? unit * earth_radius : unit; }

  static constexpr double earth_radius = 6371000;
};

/// Whether coordinates in one system are also those in the other.
bool same_system(const Crs& a, const Crs& b);

}  // namespace vorojoin
