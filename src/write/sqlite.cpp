#include "write/sqlite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>

#include "base/error.hpp"
#include "write/output_file.hpp"

namespace vorojoin {
namespace {

/// The bytes must stay where they are until the statement has run.
int bind_value(sqlite3_stmt* statement, int place, const Value& value) {
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return sqlite3_bind_text(statement, place, text->empty() ? "" : text->data(), text->size(),
                             SQLITE_STATIC);
  }
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    return sqlite3_bind_int64(statement, place, *integer);
  }
  if (const auto* real = std::get_if<double>(&value)) {
    return sqlite3_bind_double(statement, place, *real);
  }
  if (const auto* blob = std::get_if<Blob>(&value)) {
    return sqlite3_bind_blob(statement, place, blob->bytes.empty() ? "" : blob->bytes.data(),
                             blob->bytes.size(), SQLITE_STATIC);
  }
  return sqlite3_bind_null(statement, place);
}

std::string insert_statement(const std::string& table, std::vector<std::string> columns,
                             std::size_t rows) {
  std::transform(columns.begin(), columns.end(), columns.begin(), sql_name);
  const std::string row = fmt::format("({})", fmt::join(std::vector(columns.size(), '?'), ","));
  // OR FAIL spares SQLite the journal it would keep to undo half a statement.
  return fmt::format("INSERT OR FAIL INTO {} ({}) VALUES {}", sql_name(table),
                     fmt::join(columns, ","), fmt::join(std::vector(rows, row), ","));
}

}  // namespace

Database::Database(const std::string& file, std::string path) : path_(std::move(path)) {
  constexpr int patience_ms = 10'000;
  sqlite3* handle = nullptr;
  const int status =
      sqlite3_open_v2(file.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(status);
  sqlite3_busy_timeout(handle, patience_ms);
}

std::vector<std::string> Database::run(const std::string& sql,
                                       std::initializer_list<Value> parameters) {
  return run(prepare(sql), parameters);
}

Database::Statement Database::prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr));
  return Statement(statement);
}

std::vector<std::string> Database::run(const Statement& statement,
                                       std::span<const Value> parameters) {
  int place = 0;
  for (const Value& value : parameters) {
    check(bind_value(statement.get(), ++place, value));
  }
  std::vector<std::string> column;
  while (sqlite3_step(statement.get()) == SQLITE_ROW) {
    const unsigned char* const text = sqlite3_column_text(statement.get(), 0);
    column.emplace_back(text ? reinterpret_cast<const char*>(text) : "");
  }
  check(sqlite3_reset(statement.get()));
  return column;
}

void Database::check(int status) const {
  switch (status) {
    case SQLITE_OK:
      return;
    case SQLITE_FULL:
      throw_write_error(path_, ENOSPC);
    case SQLITE_BUSY:
      throw Error(path_, "another program has it locked", "close it there and try again");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      throw Error(path_, "it is damaged, or not a GeoPackage", "name another file");
    default:
      throw Error(path_, fmt::format("it cannot be written ({})", sqlite3_errmsg(handle_.get())),
                  "check the free space, or write elsewhere");
  }
}

BulkInsert::BulkInsert(Database& database, const std::string& table,
                       const std::vector<std::string>& columns)
    : database_(database),
      columns_(columns.size()),
      rows_at_once_(std::clamp<std::size_t>(999 / columns_, 1, 128)),
      many_(database.prepare(insert_statement(table, columns, rows_at_once_))),
      one_(database.prepare(insert_statement(table, columns, 1))) {}

std::uint64_t BulkInsert::insert(std::span<const Value> values) {
  std::uint64_t inserted = 0;
  while (!values.empty()) {
    const bool many = values.size() >= rows_at_once_ * columns_;
    const std::size_t count = (many ? rows_at_once_ : 1) * columns_;
    database_.run(many ? many_ : one_, values.first(count));
    inserted += database_.changes();
    values = values.subspan(count);
  }
  return inserted;
}

}  // namespace vorojoin
