#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "gdal/dataset.hpp"
#include "table/value.hpp"

namespace vorojoin {

/// Whether a GeoPackage's layer is neither a view nor a virtual table, which may need the functions
/// that GDAL gives to SQLite.
bool is_plain_table(const InputLayer& layer);

/// Whether a plain table holds no multipoint. GDAL writes those even into a table declared POINT.
bool has_only_single_points(const InputLayer& layer);

/// Reads a GeoPackage layer with SQLite, several times faster than through GDAL. The columns are
/// the feature id, the chosen fields and the geometry. One thread at a time.
class TableScan {
 public:
  /// Absent unless the layer is a plain, unfiltered table in a GeoPackage on disk. A negative
  /// field is the feature id again.
  static std::optional<TableScan> open(const Dataset& dataset, const InputLayer& layer,
                                       std::span<const int> fields);

  /// Moves to the next row, in order of feature id. Throws Error if the file is damaged.
  bool next();
  /// Valid until the next row.
  Value value(int column, FieldType type) const;

 private:
  explicit TableScan(std::string path) : path_(std::move(path)) {}

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite3_close_v2};
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> query_{nullptr, sqlite3_finalize};
  std::uint64_t rows_ = 0;
};

/// Whether GDAL would give another value: dates have many spellings, and text may be in a legacy
/// encoding.
bool needs_gdal(const Value& value, FieldType type);

/// What follows the header of a GeoPackage geometry; empty when that is malformed.
std::string_view wkb_in(std::string_view blob);

}  // namespace vorojoin
