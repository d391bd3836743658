#pragma once

#include <span>
#include <string>

#include "core/base/notices.hpp"
#include "core/columns/column_names.hpp"
#include "core/columns/location_columns.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

// Coordinates whose minutes, seconds or hemisphere have columns of their own.

/// Fills in the parts of a location in two columns. `names` has the meaning of each column's name.
void find_angle_columns(const TableSample& sample, std::span<const ColumnName> names,
                        LocationColumns& location);

/// Notes the parts that are used. Throws Error if a column is named as a part of the location, and
/// holds something that cannot be read as that.
void explain_angle_columns(const TableSample& sample, const LocationColumns& location,
                           const std::string& file, Notices& notices);

}  // namespace vorojoin
