#include "cache/file_stamp.hpp"

#include <fmt/core.h>

#include "geometry/bytes.hpp"
#include "stored/checksums.hpp"

namespace vorojoin {
namespace {

/// SQLite applies a log that it finds beside the file, whatever mode the file's header states.
bool reads_through_log(sqlite3* connection) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(connection, "PRAGMA journal_mode", -1, &statement, nullptr);
  const Database::Statement mode(statement);
  return sqlite3_step(statement) != SQLITE_ROW ||
         sqlite3_stricmp(reinterpret_cast<const char*>(sqlite3_column_text(statement, 0)), "wal") ==
             0;
}

}  // namespace

std::optional<FileStamp> FileStamp::of(sqlite3* connection) {
  // Through SQLite's own descriptor: closing another would drop the locks of the whole process.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  unsigned char header[100];
  if (!file || !file->pMethods ||
      file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK) {
    return std::nullopt;
  }
  constexpr unsigned char rollback_journal = 1;
  if (header[18] != rollback_journal || header[19] != rollback_journal ||
      reads_through_log(connection)) {
    return std::nullopt;
  }
  const auto number_at = [&](int offset) {
    std::uint32_t number = 0;
    for (int i = 0; i < 4; ++i) {
      number = number << 8U | header[offset + i];
    }
    return number;
  };
  return FileStamp{number_at(24), number_at(40)};
}

FileStamp FileStamp::advance(Database& database, std::uint64_t salt) const {
  constexpr std::uint32_t lowest = 1U << 29U;
  const std::int64_t before = as_integer();
  const std::uint64_t mixed = crc64_of(bytes_of(std::span(&before, 1)), salt);
  const FileStamp after{change_counter + 1, static_cast<std::uint32_t>(lowest + mixed % lowest)};
  // SQLite only ever asks whether this number differs from the one it saw before.
  database.run(fmt::format("PRAGMA schema_version = {}", after.schema_version));
  return after;
}

}  // namespace vorojoin
