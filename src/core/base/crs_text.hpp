#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace vorojoin {

/// The parts of the text that names a coordinate system throughout this program. Where coordinates
/// have an epoch, that text is ISO 19162's COORDINATEMETADATA[system,EPOCH[2026.5]].
struct CrsText {
  std::string system;
  /// In decimal years.
  std::optional<double> epoch;

  /// Also takes PROJ's short form, EPSG:9000@2026.5.
  static CrsText split(std::string_view text);
  std::string joined() const;
};

/// EPSG's codes are all lower.
constexpr int first_esri_code = 32768;
/// "EPSG:4326", from an SRID or Esri's wkid. Empty for 0, which means none.
std::string crs_of_srid(int code);

}  // namespace vorojoin
