#include "cache/index_table.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace vorojoin {
namespace {

constexpr std::int64_t summary_part = 0;

/// A view or a virtual table of that name could run anything.
std::string find_index_table() {
  return fmt::format(
      "SELECT 1 FROM sqlite_master WHERE name = '{}' AND type = 'table' AND rootpage > 0",
      index_table_name);
}

Database::Statement compiled(sqlite3* connection, const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  return Database::Statement(statement);
}

}  // namespace

std::unique_ptr<StoredIndex> StoredIndex::open(const std::string& path, const std::string& layer) {
  constexpr int patience_ms = 10'000;
  auto index = std::make_unique<StoredIndex>();
  std::error_code no_such_file;
  index->file_bytes_ = std::filesystem::file_size(path, no_such_file);
  if (no_such_file) {
    return nullptr;
  }
  sqlite3* connection = nullptr;
  const int status = sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &connection,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  index->connection_.reset(connection);
  if (status != SQLITE_OK) {
    return nullptr;
  }
  if (const std::uint64_t log = std::filesystem::file_size(path + "-wal", no_such_file);
      !no_such_file) {
    index->file_bytes_ += log;
  }
  sqlite3_busy_timeout(connection, patience_ms);
  // A tile is read once, and a small cache takes fewer page faults to fill.
  sqlite3_exec(connection, "PRAGMA cache_size = -512", nullptr, nullptr, nullptr);
  if (sqlite3_step(compiled(connection, find_index_table()).get()) != SQLITE_ROW) {
    return nullptr;
  }
  index->select_ = compiled(
      connection, fmt::format("SELECT data, stamp FROM {} WHERE table_name = ? AND part = ?",
                              index_table_name));
  sqlite3_stmt* const select = index->select_.get();
  if (!select ||
      sqlite3_bind_text(select, 1, layer.data(), layer.size(), SQLITE_TRANSIENT) != SQLITE_OK ||
      !index->find_part(summary_part)) {
    return nullptr;
  }
  index->summary_ = index->data_of_part();
  if (sqlite3_column_type(select, 1) == SQLITE_INTEGER) {
    index->stamp_ = sqlite3_column_int64(select, 1);
  }
  sqlite3_reset(select);
  return index;
}

std::optional<IndexSummary> StoredIndex::summary() const {
  return decode_summary(summary_, file_bytes_);
}

std::string StoredIndex::tile(std::uint32_t number) {
  const std::scoped_lock lock(mutex_);
  std::string bytes = find_part(summary_part + 1 + number) ? data_of_part() : "";
  sqlite3_reset(select_.get());
  return bytes;
}

bool StoredIndex::file_untouched() {
  const std::scoped_lock lock(mutex_);
  const std::optional<FileStamp> now = FileStamp::of(connection_.get());
  return now && now->as_integer() == stamp_;
}

bool StoredIndex::find_part(std::int64_t part) {
  sqlite3_bind_int64(select_.get(), 2, part);
  return sqlite3_step(select_.get()) == SQLITE_ROW;
}

std::string StoredIndex::data_of_part() const {
  const auto* const bytes = static_cast<const char*>(sqlite3_column_blob(select_.get(), 0));
  return bytes ? std::string(bytes, sqlite3_column_bytes(select_.get(), 0)) : "";
}

bool has_stored_index(Database& database, const std::string& layer) {
  return !database.run(find_index_table()).empty() &&
         !database
              .run(fmt::format("SELECT 1 FROM {} WHERE table_name = ? LIMIT 1", index_table_name),
                   {layer})
              .empty();
}

void store_index(Database& database, const std::string& layer, const IndexSummary& summary,
                 std::span<const std::string> tiles) {
  database.run(
      fmt::format("CREATE TABLE IF NOT EXISTS {} (table_name TEXT NOT NULL, part INTEGER NOT NULL, "
                  "stamp INTEGER, data BLOB NOT NULL, UNIQUE (table_name, part))",
                  index_table_name));
  database.run(fmt::format("DELETE FROM {} WHERE table_name = ? OR table_name NOT IN "
                           "(SELECT table_name FROM gpkg_contents)",
                           index_table_name),
               {layer});
  const Database::Statement insert = database.prepare(
      fmt::format("INSERT INTO {} (table_name, part, data) VALUES (?, ?, ?)", index_table_name));
  std::int64_t part = summary_part;
  const auto add = [&](std::string_view bytes) {
    const Value row[] = {layer, part++, Blob{bytes}};
    database.run(insert, row);
  };
  add(encode_summary(summary));
  for (const std::string& tile : tiles) {
    add(tile);
  }
}

void stamp_indexes(Database& database, const std::string& layer, FileStamp before,
                   std::uint64_t salt) {
  if (!database.run(find_index_table()).empty()) {
    database.run(
        fmt::format("UPDATE {} SET stamp = ? WHERE part = ? AND (table_name = ? OR stamp = ?)",
                    index_table_name),
        {before.advance(database, salt).as_integer(), summary_part, layer, before.as_integer()});
  }
}

}  // namespace vorojoin
