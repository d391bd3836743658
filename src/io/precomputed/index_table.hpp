#pragma once

// The table in which a GeoPackage keeps the indexes of its layers. docs/format.md describes it.

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "core/stored/index_summary.hpp"
#include "io/precomputed/file_stamp.hpp"

namespace vorojoin {

/// GDAL takes a table with any other prefix for a layer.
inline constexpr std::string_view index_table_name = "gpkgext_vorojoin_index";
inline constexpr std::string_view index_extension_name = "vorojoin_index";

/// Reads one layer's stored index, holding no lock on the file between calls. Thread-safe.
class StoredIndex {
 public:
  /// Null unless `path` is an SQLite file on disk that has an index for the layer.
  static std::unique_ptr<StoredIndex> open(const std::string& path, const std::string& layer);

  StoredIndex(Database database, std::string layer);

  /// As decode_summary gives it.
  std::optional<IndexSummary> summary() const;
  /// Empty if it cannot be read.
  std::string tile(std::uint32_t number);
  /// Whether nothing has been written to the file since the index was, until this moment.
  bool file_untouched();

 private:
  bool find_part(std::int64_t part);
  std::string data_of_part() const;

  std::mutex mutex_;
  Database database_;
  std::string layer_;
  Statement select_;
  std::uint64_t file_bytes_ = 0;
  std::string summary_;
  std::optional<std::int64_t> stamp_;
};

bool has_stored_index(Database& database, const std::string& layer);

/// Replaces the layer's index, as yet with no stamp, and drops those of layers that have gone.
void store_index(Database& database, const std::string& layer, const IndexSummary& summary,
                 std::span<const std::string> tiles);

/// The last step of a transaction that began on the stamp `before` and changed no geometry: stamps
/// the layer's index, and those of other layers that bore `before`.
void stamp_indexes(Database& database, const std::string& layer, FileStamp before,
                   std::uint64_t salt);

}  // namespace vorojoin
