#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/columns/coordinate_text.hpp"
#include "io/read/point_request.hpp"

namespace vorojoin {

struct RowCondition {
  /// In OGR SQL.
  std::string where;
  /// The types under which it sees the columns, and how to read text as such.
  std::vector<Field> fields;
  Notation notation;
  std::string file;
  /// As in --points-where.
  std::string role = "points";
};

std::vector<std::size_t> rows_meeting(RowCondition condition, const Cells& values);

/// Only the rows that meet the condition, for a source that GDAL does not read and so cannot
/// filter.
std::unique_ptr<PointSource> filtered_points(std::unique_ptr<PointSource> source,
                                             RowCondition condition);
/// The same for a source that has types. With no condition it is the source itself.
std::unique_ptr<PointSource> filtered_points(std::unique_ptr<PointSource> source,
                                             const std::string& where, const std::string& file);

}  // namespace vorojoin
