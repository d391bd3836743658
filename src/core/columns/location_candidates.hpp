#pragma once

#include <vector>

#include "core/columns/location_columns.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

struct LocationCandidate {
  /// From best to worst.
  enum class Rank : std::uint8_t {
    longitude_latitude,
    qualified_longitude_latitude,
    geometry,
    pair,
    x_y,
    qualified_x_y,
    implausible,
  };

  LocationColumns columns;
  Rank rank;
};

/// Every column or pair of columns whose name or values suggest a location.
std::vector<LocationCandidate> location_candidates(const TableSample& sample);

/// These fill in, from the names and values, how the given columns are to be read.
LocationColumns as_two_columns(const TableSample& sample, std::size_t x, std::size_t y);
LocationColumns as_pair_column(const TableSample& sample, std::size_t column);
LocationColumns as_geometry_column(const TableSample& sample, std::size_t column);

/// What the first value of a column that is WKT or WKB holds; points, if any value does.
CellGeometry::Kind geometry_kind_in(const TableSample& sample, std::size_t column);

/// Of the rows that have a usable location.
Coordinates sampled_locations(const TableSample& sample, const LocationColumns& columns);

}  // namespace vorojoin
