#pragma once

#include <optional>
#include <span>

#include "core/columns/location_choice.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

struct HeaderRow {
  /// Absent where the first row is data.
  std::optional<std::size_t> index;
  /// The location columns were found in it.
  bool names_location = false;
};

/// Finds the header among the first rows of a table, below any titles.
HeaderRow find_header(std::span<const SampleRow> rows, const LocationRequest& request);

/// The number of cells that most of the rows have.
std::size_t usual_width(std::span<const SampleRow> rows);

/// "field_3" for column 2.
std::string name_for_column(std::size_t column);

}  // namespace vorojoin
