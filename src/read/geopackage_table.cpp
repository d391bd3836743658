#include "read/geopackage_table.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/sql_text.hpp"
#include "base/strings.hpp"
#include "gdal/messages.hpp"
#include "text/encoding.hpp"

namespace vorojoin {
namespace {

using Query = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

Query prepared(sqlite3* connection, const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  return {statement, sqlite3_finalize};
}

std::string select_from(OGRLayer& layer, std::span<const int> fields) {
  // Without its table's name, a name that is no column's would be taken for a string.
  std::string sql = "SELECT t." + sql_name(layer.GetFIDColumn());
  for (const int field : fields) {
    sql += ", t." + sql_name(field < 0 ? layer.GetFIDColumn()
                                       : layer.GetLayerDefn()->GetFieldDefn(field)->GetNameRef());
  }
  return fmt::format("{}, t.{} FROM {} t", sql, sql_name(layer.GetGeometryColumn()),
                     sql_name(layer.GetName()));
}

sqlite3* connection_of(const InputLayer& layer) {
  return static_cast<sqlite3*>(layer.file->GetInternalHandle("SQLITE_HANDLE"));
}

std::string_view bytes_in(sqlite3_value* cell) {
  const auto* const bytes = static_cast<const char*>(sqlite3_value_blob(cell));
  return {bytes, static_cast<std::size_t>(sqlite3_value_bytes(cell))};
}

}  // namespace

IdRange IdRange::piece(std::uint64_t number, std::uint64_t count) const {
  const auto start_of = [&](std::uint64_t piece) {
    // The ids, which are one more than the span, may be too many to count.
    const std::uint64_t longer = std::min(piece, span() % count + 1);
    return static_cast<std::uint64_t>(first) + span() / count * piece + longer;
  };
  return {static_cast<std::int64_t>(start_of(number)),
          static_cast<std::int64_t>(start_of(number + 1) - 1)};
}

bool is_keyed_table(const InputLayer& layer) {
  // A primary key with no index of its own is the rowid.
  const Query query = prepared(
      connection_of(layer),
      fmt::format("SELECT 1 FROM sqlite_master m, pragma_table_info({0}) c "
                  "WHERE m.type = 'table' AND rootpage > 0 AND m.name = {0} AND c.name = {1} "
                  "AND pk = 1 AND 'pk' NOT IN (SELECT origin FROM pragma_index_list({0}))",
                  sql_string(layer.ogr->GetName()), sql_string(layer.ogr->GetFIDColumn())));
  return query && sqlite3_step(query.get()) == SQLITE_ROW;
}

bool has_only_single_points(const InputLayer& layer) {
  // The sizes of a point with each kind of envelope, which no multipoint of several members has.
  const Query query = prepared(
      connection_of(layer),
      fmt::format("SELECT 1 FROM {0} t WHERE length(t.{1}) > 45 "
                  "AND length(t.{1}) NOT IN (61, 69, 77, 85, 93, 109)",
                  sql_name(layer.ogr->GetName()), sql_name(layer.ogr->GetGeometryColumn())));
  return query && sqlite3_step(query.get()) == SQLITE_DONE;
}

std::optional<TableScan> TableScan::open(const Dataset& dataset, const InputLayer& layer,
                                         std::span<const int> fields) {
  const LayerRequest& request = dataset.request();
  if (layer.format != "GPKG" || !request.where.empty() || !request.open_options.empty() ||
      !is_keyed_table(layer)) {
    return std::nullopt;
  }
  std::optional<TableScan> scan =
      connect({dataset.path(), layer.ogr->GetName(), layer.ogr->GetFIDColumn(),
               select_from(*layer.ogr, fields), layer.warnings},
              "");
  if (scan) {
    layer.ogr->ResetReading();  // Gives up GDAL's lock on the file.
  }
  return scan;
}

std::optional<TableScan> TableScan::connect(Names names, const std::string& condition) {
  TableScan scan(std::move(names));
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(scan.names_.path.c_str(), &handle,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  scan.connection_.reset(handle);
  if (status == SQLITE_OK) {
    constexpr int patience_ms = 5000;
    sqlite3_busy_timeout(handle, patience_ms);
    scan.query_ = prepared(handle, scan.names_.select + condition + " ORDER BY 1");
  }
  if (!scan.query_) {
    return std::nullopt;
  }
  // No page is read twice, and a few that are used in turn stay in the processor's cache.
  sqlite3_exec(handle, "PRAGMA cache_size = -256", nullptr, nullptr, nullptr);
  return scan;
}

std::optional<IdRange> TableScan::hold_for_twins() {
  sqlite3* const handle = connection_.get();
  // In WAL mode a reader stops no writer.
  const Query query = prepared(
      handle, fmt::format("SELECT (SELECT min(t.{0}) FROM {1} t), (SELECT max(t.{0}) FROM {1} t) "
                          "WHERE 'wal' NOT IN pragma_journal_mode",
                          sql_name(names_.id_column), sql_name(names_.table)));
  if (!query || sqlite3_exec(handle, "BEGIN", nullptr, nullptr, nullptr) != SQLITE_OK ||
      sqlite3_step(query.get()) != SQLITE_ROW ||
      sqlite3_column_type(query.get(), 0) != SQLITE_INTEGER) {
    return std::nullopt;
  }
  const IdRange ids{sqlite3_column_int64(query.get(), 0), sqlite3_column_int64(query.get(), 1)};
  return ids.first <= ids.last ? std::optional(ids) : std::nullopt;
}

std::optional<TableScan> TableScan::twin() const {
  return connect(names_, " WHERE t." + sql_name(names_.id_column) + " BETWEEN ? AND ?");
}

void TableScan::restart(IdRange ids) {
  sqlite3_reset(query_.get());
  sqlite3_bind_int64(query_.get(), 1, ids.first);
  sqlite3_bind_int64(query_.get(), 2, ids.last);
  ended_ = false;
}

std::optional<std::int64_t> TableScan::id_after(std::int64_t id) const {
  const Query query =
      prepared(connection_.get(),
               fmt::format("SELECT {0} FROM {1} WHERE {0} >= {2} ORDER BY 1 LIMIT 1 OFFSET 1",
                           sql_name(names_.id_column), sql_name(names_.table), id));
  if (!query || sqlite3_step(query.get()) != SQLITE_ROW) {
    return std::nullopt;
  }
  return sqlite3_column_int64(query.get(), 0);
}

bool TableScan::next() {
  const int status = ended_ ? SQLITE_DONE : sqlite3_step(query_.get());
  if (status == SQLITE_DONE) {
    ended_ = true;
    return false;
  }
  if (status != SQLITE_ROW) {
    throw Error(
        names_.path,
        fmt::format("reading failed after {} ({})", counted(rows_, "feature"),
                    sqlite3_errmsg(connection_.get())),
        status == SQLITE_BUSY ? "close the program that is writing to it" : get_a_whole_copy);
  }
  ++rows_;
  return true;
}

// SQLite lets any cell hold anything, and converts it to what is asked for.
Value TableScan::value(int column, FieldType type) const {
  sqlite3_value* const cell = sqlite3_column_value(query_.get(), column);
  const int stored = sqlite3_value_type(cell);
  if (stored == SQLITE_NULL) {
    return {};
  }
  if (stored != SQLITE_INTEGER && type >= FieldType::boolean && type <= FieldType::float64 &&
      (stored != SQLITE_FLOAT || type <= FieldType::int64)) [[unlikely]] {
    names_.warnings->tell(
        fmt::format("column {} has values that are not of its type, and were cut to numbers that "
                    "are; to keep them, declare it as TEXT",
                    excerpt(sqlite3_column_name(query_.get(), column))));
  }
  switch (type) {
    case FieldType::boolean:
    case FieldType::int16:
    case FieldType::int32:
    case FieldType::int64:
      return std::int64_t{sqlite3_value_int64(cell)};
    case FieldType::float32:
    case FieldType::float64:
      return sqlite3_value_double(cell);
    case FieldType::binary:
      return Blob{bytes_in(cell)};
    default:
      const auto* const text = reinterpret_cast<const char*>(sqlite3_value_text(cell));
      return std::string_view(text ? text : "");
  }
}

bool needs_gdal(const Value& value, FieldType type) {
  const auto* const text = std::get_if<std::string_view>(&value);
  return text != nullptr &&
         ((type != FieldType::text && type != FieldType::json) || !is_utf8(*text));
}

std::string_view wkb_in(std::string_view blob) {
  constexpr std::size_t header_bytes[] = {8, 40, 56, 56, 72, SIZE_MAX, SIZE_MAX, SIZE_MAX};
  if (blob.size() < 8 || !blob.starts_with("GP")) {
    return {};
  }
  return blob.substr(std::min(header_bytes[(blob[3] >> 1) & 7], blob.size()));
}

}  // namespace vorojoin
