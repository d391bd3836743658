#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <optional>

#include "io/sqlite/database.hpp"

namespace vorojoin {

/// Names one state of an SQLite file. Every transaction that writes to it, from any program, raises
/// the counter. A rebuilt copy counts afresh, but does not have the same schema version.
struct FileStamp {
  std::uint32_t change_counter = 0;
  std::uint32_t schema_version = 0;

  /// Absent for a file in WAL mode, whose counter stands still.
  static std::optional<FileStamp> of(const Database& database);

  /// For the last step of a transaction that began on this stamp. Gives the file a schema version
  /// that no copy will count up to by chance, and returns the stamp that committing will leave.
  FileStamp advance(Database& database, std::uint64_t salt) const;

  std::int64_t as_integer() const {
    return static_cast<std::int64_t>(std::uint64_t{schema_version} << 32U | change_counter);
  }

  friend bool operator==(const FileStamp&, const FileStamp&) = default;
};

}  // namespace vorojoin
