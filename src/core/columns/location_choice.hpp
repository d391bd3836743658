#pragma once

#include <optional>
#include <string>

#include "core/base/notices.hpp"
#include "core/columns/location_columns.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

/// Column names, or numbers from 1; empty where the user gave none.
struct LocationRequest {
  std::string x;
  std::string y;
  std::string geometry;
  std::optional<AngleUnit> unit;

  bool empty() const { return x.empty() && y.empty() && geometry.empty(); }
};

/// The requested columns, or else the best candidates. Throws an Error that names `file` where
/// there are none, or several equally good.
LocationColumns choose_location(const TableSample& sample, const LocationRequest& request,
                                const std::string& file, Notices& notices);

/// The column of that name, in the same or else in any letter case.
std::optional<std::size_t> column_named(const SampleRow& names, std::string_view name);
/// The column, from 0, that a number from 1 stands for.
std::optional<std::size_t> column_numbered(const SampleRow& names, std::string_view number);
/// By name, or else by number.
std::optional<std::size_t> column_meant(const SampleRow& names, std::string_view wanted);

/// Names for coordinates that are not among `taken`, such as choose_location will find again in the
/// output of a join.
std::vector<std::string> coordinate_column_names(const RowSchema& taken, bool geographic);

}  // namespace vorojoin
