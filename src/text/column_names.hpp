#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "text/coordinate_text.hpp"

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
  /// The rest only names a unit or the like.
  bool bare = false;
  /// The word stood alone, unlike "lat" in "flat".
  bool whole_word = false;
};

/// What a column's name says about its part in a location.
struct ColumnName {
  std::optional<AxisName> axis;
  /// May hold both coordinates, as "location" may.
  bool pair = false;
  /// Which comes first, where the name gives both.
  std::optional<Axis> first;
  bool planar_pair = false;
  bool geometry = false;
  /// May hold the letter that belongs to the coordinate before it.
  bool hemisphere = false;
  /// Its values are labels, however much they look like numbers.
  bool identifier = false;
};

ColumnName understand_name(std::string_view name);

}  // namespace vorojoin
