#include "core/columns/angle_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace vorojoin {
namespace {

/// Looks for the parts of one coordinate.
class PartFinder {
 public:
  PartFinder(const TableSample& sample, std::span<const ColumnName> names,
             const LocationColumns& location, Axis axis)
      : sample_(sample),
        names_(names),
        location_(location),
        axis_(axis),
        own_(axis == Axis::x ? location.x : location.y) {}

  /// The parts whose names tell that they belong to this coordinate, wherever they stand.
  AngleColumns by_name() const {
    AngleColumns parts;
    parts.minutes = named(AnglePart::minutes);
    parts.seconds = named(AnglePart::seconds);
    parts.hemisphere = named(AnglePart::hemisphere);
    return parts;
  }

  /// Adds the parts that stand in a row after the degrees (a `step` of 1), or before them (-1).
  AngleColumns by_place(AngleColumns parts, int step) const {
    for (std::size_t column = own_ + step; is_other_column(column); column += step) {
      if (parts.includes(column)) {
        continue;
      }
      const ColumnName& name = names_[column];
      if (name.part_of.value_or(axis_) != axis_) {
        break;
      }
      if (!parts.hemisphere && holds_compass_points(column)) {
        parts.hemisphere = column;
      } else if (step > 0 && !parts.minutes && is_part(column, AnglePart::minutes)) {
        parts.minutes = column;
      } else if (parts.minutes && !parts.seconds && is_part(column, AnglePart::seconds)) {
        parts.seconds = column;
      } else {
        break;
      }
    }
    return parts;
  }

  /// Writers who put a minus sign under "Longitude (W)" mean no more by the W.
  bool counts_backwards() const {
    const auto is_unsigned = [&](std::string_view text) {
      return parse_number(text, location_.notation).value_or(-1) >= 0;
    };
    const auto is_opposite = [&](const ColumnName& other) {
      return other.axis && other.axis->axis == axis_ && !other.axis->stem_words.empty() &&
             hemisphere_sign(other.axis->stem_words.back(), axis_) == 1;
    };
    // An ending that both names have, as in lat_s and lon_s, is no point of the compass.
    const std::optional<AxisName>& partner = names_[location_.x + location_.y - own_].axis;
    return names_[own_].counts_backwards &&
           (!partner || partner->stem != names_[own_].axis->stem) &&
           most_values(own_, is_unsigned) &&
           std::none_of(names_.begin(), names_.end(), is_opposite);
  }

  bool holds_degrees() const {
    return location_.notation.degrees || most_values(own_, [&](std::string_view text) {
             return std::abs(parse_coordinate(text, axis_, location_.notation).value_or(0)) <= 360;
           });
  }

  /// A column that says it is a part and is not among `used`, though it could change the location.
  std::optional<std::size_t> misfit(const AngleColumns& used) const {
    for (std::size_t column = 0; column < names_.size(); ++column) {
      const AnglePart part = names_[column].part;
      const auto is_short = [](std::string_view text) {
        return text.size() <= 2 && text.front() >= 'A';
      };
      const bool matters = part == AnglePart::hemisphere
                               ? !used.hemisphere && most_values(column, is_short) && !has_signs()
                               : part == AnglePart::minutes && !used.minutes && takes_minutes();
      if (matters && belongs(column) && !sample_.values(column).empty() &&
          !names_[column].part_is_initial) {
        return column;
      }
    }
    return {};
  }

 private:
  template <class Test>
  bool most_values(std::size_t column, Test test) const {
    const std::vector<std::string_view> values = sample_.values(column);
    return values.empty() ||
           2 * std::count_if(values.begin(), values.end(), test) > std::ssize(values);
  }

  bool is_other_column(std::size_t column) const {
    return column < names_.size() && column != location_.x && column != location_.y;
  }

  bool belongs(std::size_t column) const {
    const ColumnName& name = names_[column];
    if (!is_other_column(column) || name.part == AnglePart::none) {
      return false;
    }
    if (!name.part_of) {  // One "hemisphere" may serve both axes, or either.
      return name.part == AnglePart::hemisphere && name.names_hemisphere &&
             holds_compass_points(column);
    }
    return name.part_of == axis_ && name.qualifier == names_[own_].qualifier;
  }

  /// Of several, as when a row has two locations and two columns "N/S", the nearest.
  std::optional<std::size_t> named(AnglePart part) const {
    std::optional<std::size_t> best;
    const auto distance = [&](std::size_t column) {
      return column > own_ ? 2 * (column - own_) : 2 * (own_ - column) + 1;
    };
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (names_[column].part == part && belongs(column) && is_part(column, part) &&
          (!best || distance(column) < distance(*best))) {
        best = column;
      }
    }
    return best;
  }

  bool is_part(std::size_t column, AnglePart part) const {
    const bool under_heading = names_[column].unnamed && location_.notation.degrees;
    if (names_[column].part != part && !under_heading) {
      return false;
    }
    if (part == AnglePart::hemisphere) {
      return most_values(column, [&](auto text) { return hemisphere_sign(text, axis_); });
    }
    if (part == AnglePart::minutes && sample_.values(column).empty()) {
      return false;
    }
    return takes_minutes() && most_values(column, [&](std::string_view text) {
             return parse_angle({"0", std::string(text)}, axis_, location_.notation);
           });
  }

  /// Letters alone, since a column of ones says nothing, and every one of this axis, since a
  /// heading takes all four.
  bool holds_compass_points(std::size_t column) const {
    const auto is_own = [&](std::string_view text) {
      return text.front() >= 'A' && hemisphere_sign(text, axis_);
    };
    const auto is_foreign = [&](std::string_view text) {
      return !is_own(text) && hemisphere_sign(text, axis_ == Axis::x ? Axis::y : Axis::x);
    };
    const std::vector<std::string_view> values = sample_.values(column);
    return !values.empty() && most_values(column, is_own) &&
           std::none_of(values.begin(), values.end(), is_foreign);
  }

  /// Degrees with decimals are complete, and "min" beside "max" is a minimum.
  bool takes_minutes() const {
    const auto is_maximum = [&](const ColumnName& name) {
      return name.maximum && (name.part_of == axis_ || name.qualifier == "max");
    };
    const std::optional<AxisName>& own = names_[own_].axis;
    return (!own || own->family != AxisName::Family::planar) &&
           std::none_of(names_.begin(), names_.end(), is_maximum) &&
           most_values(own_, [&](std::string_view text) {
             const double degrees = parse_coordinate(text, axis_, location_.notation).value_or(0);
             return degrees == std::floor(degrees);
           });
  }

  bool has_signs() const {
    const std::vector<std::string_view> values = sample_.values(own_);
    return std::any_of(values.begin(), values.end(), [&](std::string_view text) {
      return parse_coordinate(text, axis_, location_.notation) &&
             parse_number(text, location_.notation).value_or(-1) < 0;
    });
  }

  const TableSample& sample_;
  std::span<const ColumnName> names_;
  const LocationColumns& location_;
  Axis axis_;
  std::size_t own_;
};

/// A place alone is weak evidence, so it counts only if the other coordinate has the like.
void adopt_if_both(std::optional<std::size_t> AngleColumns::*part, const AngleColumns& x,
                   const AngleColumns& y, LocationColumns& location) {
  if (x.*part && y.*part) {
    location.x_parts.*part = x.*part;
    location.y_parts.*part = y.*part;
  }
}

std::vector<std::string> described_parts(const AngleColumns& parts, const SampleRow& names) {
  std::vector<std::string> texts;
  for (const auto& [column, noun] : {std::pair(parts.minutes, "minutes"),
                                     {parts.seconds, "seconds"},
                                     {parts.hemisphere, "hemisphere"}}) {
    if (column) {
      texts.push_back(fmt::format("the {} in {}", noun, excerpt(names[*column])));
    }
  }
  return texts;
}

}  // namespace

void find_angle_columns(const TableSample& sample, std::span<const ColumnName> names,
                        LocationColumns& location) {
  const PartFinder x(sample, names, location, Axis::x);
  const PartFinder y(sample, names, location, Axis::y);
  if (!x.holds_degrees() || !y.holds_degrees()) {
    return;  // The S of a UTM zone makes no northing negative.
  }
  location.x_parts = x.by_name();
  location.y_parts = y.by_name();
  for (const int step : {1, -1}) {
    const AngleColumns beside_x = x.by_place(location.x_parts, step);
    const AngleColumns beside_y = y.by_place(location.y_parts, step);
    for (const auto part :
         {&AngleColumns::minutes, &AngleColumns::seconds, &AngleColumns::hemisphere}) {
      adopt_if_both(part, beside_x, beside_y, location);
    }
  }
  location.x_parts.all_negative = !location.x_parts.hemisphere && x.counts_backwards();
  location.y_parts.all_negative = !location.y_parts.hemisphere && y.counts_backwards();
}

void explain_angle_columns(const TableSample& sample, const LocationColumns& location,
                           const std::string& file, Notices& notices) {
  const std::vector<ColumnName> names = understand_names(sample.names);
  for (const Axis axis : {Axis::x, Axis::y}) {
    const AngleColumns& parts = axis == Axis::x ? location.x_parts : location.y_parts;
    const std::string degrees = excerpt(sample.names[axis == Axis::x ? location.x : location.y]);
    const PartFinder finder(sample, names, location, axis);
    if (const auto column = finder.holds_degrees() ? finder.misfit(parts) : std::nullopt) {
      const bool minutes = names[*column].part == AnglePart::minutes;
      throw Error(file,
                  fmt::format("column {} is named as the {} of {}, but holds values such as {}",
                              excerpt(sample.names[*column]), minutes ? "minutes" : "hemisphere",
                              degrees, excerpt(sample.values(*column).front())),
                  fmt::format("write {}, or rename the column if it is something else",
                              minutes ? "minutes from 0 to 60" : "N, S, E or W"));
    }
    if (const auto texts = described_parts(parts, sample.names); !texts.empty()) {
      notices.note(file, fmt::format("read {} with {}", degrees, fmt::join(texts, " and ")));
    }
    if (parts.all_negative) {
      notices.warn(file, fmt::format("read {} as degrees {}, which are negative; if not, rename it",
                                     degrees, axis == Axis::x ? "west" : "south"));
    }
  }
}

}  // namespace vorojoin
