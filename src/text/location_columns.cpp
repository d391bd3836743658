#include "text/location_columns.hpp"

#include <cmath>

#include "base/strings.hpp"

namespace vorojoin {

void append_position(const CellPosition& position, bool has_z, bool has_m,
                     Coordinates& coordinates) {
  coordinates.x.push_back(position.x);
  coordinates.y.push_back(position.y);
  if (has_z) {
    coordinates.z.push_back(position.z);
  }
  if (has_m) {
    coordinates.m.push_back(position.m);
  }
}

void LocationReader::append(const CellText& cell, Coordinates& coordinates) {
  std::vector<CellPosition>& positions = geometry_.positions;
  positions.clear();
  if (columns_.form == LocationColumns::Form::geometry) {
    parse_geometry(cell(columns_.x), geometry_);
    if (geometry_.srid != 0 && geometry_.srid != columns_.srid) {
      positions.clear();
    }
  } else if (columns_.form == LocationColumns::Form::pair) {
    if (const auto pair =
            parse_coordinate_pair(cell(columns_.x), columns_.first, columns_.notation)) {
      positions.push_back({pair->x, pair->y});
    }
  } else if (const auto x = coordinate(cell, Axis::x), y = coordinate(cell, Axis::y); x && y) {
    positions.push_back({*x, *y});
  }
  if (positions.empty()) {
    positions.emplace_back();
  }
  for (const CellPosition& position : positions) {
    append_position(position, columns_.has_z, columns_.has_m, coordinates);
  }
}

std::optional<double> LocationReader::coordinate(const CellText& cell, Axis axis) const {
  const std::size_t column = axis == Axis::x ? columns_.x : columns_.y;
  const AngleColumns& parts = axis == Axis::x ? columns_.x_parts : columns_.y_parts;
  if (parts.empty()) {
    return parse_coordinate(cell(column), axis, columns_.notation);
  }
  const auto text_in = [&](std::optional<std::size_t> part) {
    return part ? std::string(cell(*part)) : std::string();
  };
  if (parts.minutes && trimmed(cell(*parts.minutes)).empty()) {  // Whole degrees are too coarse.
    const std::optional<double> degrees = parse_coordinate(cell(column), axis, columns_.notation);
    if (!degrees || *degrees == std::floor(*degrees)) {
      return {};
    }
  }
  return parse_angle({text_in(column), text_in(parts.minutes), text_in(parts.seconds),
                      parts.all_negative ? "-" : text_in(parts.hemisphere)},
                     axis, columns_.notation);
}

}  // namespace vorojoin
