#pragma once

#include <string>

#include "core/columns/location_choice.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

/// Whether it is the first column that the header has no name for, as when R writes row names.
/// Throws Error if the rows are wider than the header and the names could stand over the wrong
/// ones.
bool starts_with_row_names(const TableSample& sample, std::string_view first_line,
                           const LocationRequest& request, const std::string& file);

}  // namespace vorojoin
