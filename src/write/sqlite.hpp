#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/sql_text.hpp"
#include "table/value.hpp"

namespace vorojoin {

/// An existing SQLite file, open for writing. Every failure throws Error. One thread at a time.
/// Closing it rolls back a transaction that is not committed.
class Database {
 public:
  struct Finalize {
    void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
  };
  using Statement = std::unique_ptr<sqlite3_stmt, Finalize>;

  /// Errors call the file `path`.
  Database(const std::string& file, std::string path);

  /// Runs one statement, and returns the first column of its rows as text.
  std::vector<std::string> run(const std::string& sql,
                               std::initializer_list<Value> parameters = {});
  Statement prepare(const std::string& sql);
  std::vector<std::string> run(const Statement& statement, std::span<const Value> parameters);
  sqlite3* handle() const { return handle_.get(); }
  /// How many rows the last statement inserted, changed or deleted.
  std::uint64_t changes() const { return sqlite3_changes(handle_.get()); }

 private:
  struct Close {
    void operator()(sqlite3* handle) const { sqlite3_close_v2(handle); }
  };

  void check(int status) const;

  std::string path_;
  std::unique_ptr<sqlite3, Close> handle_;
};

/// Inserts many rows with each statement, which is several times faster than one.
class BulkInsert {
 public:
  BulkInsert(Database& database, const std::string& table, const std::vector<std::string>& columns);

  /// `values` holds whole rows, one after another. Returns how many were inserted.
  std::uint64_t insert(std::span<const Value> values);

 private:
  Database& database_;
  std::size_t columns_;
  std::size_t rows_at_once_;
  Database::Statement many_;
  Database::Statement one_;
};

}  // namespace vorojoin
