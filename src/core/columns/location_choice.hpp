#pragma once

#include <optional>
#include <string>

#include "core/base/notices.hpp"
#include "core/columns/location_columns.hpp"
#include "core/columns/named_location.hpp"
#include "core/columns/table_sample.hpp"

namespace vorojoin {

/// Column names, or numbers from 1; empty where the user gave none.
struct LocationRequest {
  std::string x;
  std::string y;
  std::string geometry;
  std::optional<AngleUnit> unit;

  /// If there are any, `x`, `y` and `geometry` only help to find the header.
  std::vector<NamedLocation> named;
  /// The command takes more than one.
  bool may_be_several = false;
  /// Where a file has tracks and other points, its tracks are wanted.
  bool of_tracks = false;

  /// From the values of --location. Throws UsageError.
  void set_named(const std::vector<std::string>& texts);

  bool gives_columns() const { return !x.empty() || !y.empty() || !geometry.empty(); }
  bool empty() const { return !gives_columns() && named.empty(); }
};

/// The requested columns, or else the best candidates: one location, or one for each name. Throws
/// an Error that names `file` where there are none, or several equally good.
std::vector<LocationColumns> choose_locations(const TableSample& sample,
                                              const LocationRequest& request,
                                              const std::string& file, Notices& notices);

[[noreturn]] void refuse_two_systems(const std::string& file, const LocationColumns& first,
                                     const LocationColumns& other);

/// The column of that name, in the same or else in any letter case.
std::optional<std::size_t> column_named(const SampleRow& names, std::string_view name);
/// The column, from 0, that a number from 1 stands for.
std::optional<std::size_t> column_numbered(const SampleRow& names, std::string_view number);
/// By name, or else by number.
std::optional<std::size_t> column_meant(const SampleRow& names, std::string_view wanted);

/// The same, but throws an Error that names `file` and `option` if there is none.
std::size_t column_wanted(const SampleRow& names, std::string_view wanted, std::string_view option,
                          const std::string& file);

/// Names for coordinates that are not among `taken`, such as choose_location will find again in the
/// output of a join.
std::vector<std::string> coordinate_column_names(const RowSchema& taken, bool geographic);

}  // namespace vorojoin
