#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/columns/angle_unit.hpp"
#include "core/columns/coordinate_text.hpp"

namespace vorojoin {

/// A name that suggests one coordinate.
struct AxisName {
  enum class Family : std::uint8_t {
    geographic,
    planar,
    /// Longitude and latitude in a language where the same words mean length and width.
    doubtful,
  };

  Axis axis;
  Family family;
  /// The rest of the name, which the two columns of a pair share: "pickup" in "Pickup_Lat".
  std::string stem;
  std::vector<std::string> stem_words;
  /// The rest only names a unit or the like.
  bool bare = false;
  /// The word stood alone, unlike "lat" in "flat".
  bool whole_word = false;
};

/// What a column adds to the degrees in another.
enum class AnglePart : std::uint8_t { none, minutes, seconds, hemisphere };

/// What a column's name says about its part in a location.
struct ColumnName {
  std::optional<AxisName> axis;
  /// As in "latitudeE7".
  AngleUnit unit = AngleUnit::degrees;
  /// May hold both coordinates, as "location" may.
  bool pair = false;
  /// Which comes first, where the name gives both.
  std::optional<Axis> first;
  bool planar_pair = false;
  bool geometry = false;
  /// What it may add to a coordinate, if its values bear that out.
  AnglePart part = AnglePart::none;
  /// By a lone letter, as in "lat_m", which may as well mean metres.
  bool part_is_initial = false;
  /// Empty, as under a merged heading, or made up for such a column.
  bool unnamed = false;
  /// Says "hemisphere" outright, unlike "ref" or "direction".
  bool names_hemisphere = false;
  /// The axis that it would add to, where the name tells: "lat_min", "N/S".
  std::optional<Axis> part_of;
  /// The rest of the name without words for axes, parts and units: "pickup" in "pickup_lat_deg".
  std::string qualifier;
  /// Longitudes that count westwards or latitudes southwards, as under "Longitude (W)".
  bool counts_backwards = false;
  /// Has the word "max", which makes "min" beside it a minimum.
  bool maximum = false;
  /// Its values are labels, however much they look like numbers.
  bool identifier = false;

  bool suggests_location() const {
    return pair || geometry || (axis && (axis->whole_word || axis->bare));
  }
};

ColumnName understand_name(std::string_view name);
std::vector<ColumnName> understand_names(const std::vector<std::string>& names);

}  // namespace vorojoin
