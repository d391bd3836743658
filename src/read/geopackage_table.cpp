#include "read/geopackage_table.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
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

std::string in_sql(const char* format, const char* text) {
  const std::unique_ptr<char, void (*)(void*)> sql(sqlite3_mprintf(format, text), sqlite3_free);
  return sql.get();
}

std::string select_from(OGRLayer& layer, std::span<const int> fields) {
  // Without its table's name, a name that is no column's would be taken for a string.
  std::string sql = in_sql("SELECT t.\"%w\"", layer.GetFIDColumn());
  for (const int field : fields) {
    sql +=
        in_sql(", t.\"%w\"", field < 0 ? layer.GetFIDColumn()
                                       : layer.GetLayerDefn()->GetFieldDefn(field)->GetNameRef());
  }
  return sql + in_sql(", t.\"%w\"", layer.GetGeometryColumn()) +
         in_sql(" FROM \"%w\" t", layer.GetName());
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

bool is_plain_table(const InputLayer& layer) {
  const Query query = prepared(
      static_cast<sqlite3*>(layer.file->GetInternalHandle("SQLITE_HANDLE")),
      in_sql("SELECT 1 FROM sqlite_master WHERE name = %Q AND type = 'table' AND rootpage > 0",
             layer.ogr->GetName()));
  return query && sqlite3_step(query.get()) == SQLITE_ROW;
}

bool has_only_single_points(const InputLayer& layer) {
  // The sizes of a point with each kind of envelope, which no multipoint of several members has.
  const Query query =
      prepared(static_cast<sqlite3*>(layer.file->GetInternalHandle("SQLITE_HANDLE")),
               in_sql("SELECT 1 FROM \"%w\" t", layer.ogr->GetName()) +
                   in_sql(" WHERE length(t.\"%w\") > 45", layer.ogr->GetGeometryColumn()) +
                   in_sql(" AND length(t.\"%w\") NOT IN (61, 69, 77, 85, 93, 109)",
                          layer.ogr->GetGeometryColumn()));
  return query && sqlite3_step(query.get()) == SQLITE_DONE;
}

std::optional<TableScan> TableScan::open(const Dataset& dataset, const InputLayer& layer,
                                         std::span<const int> fields) {
  const LayerRequest& request = dataset.request();
  if (layer.format != "GPKG" || !request.where.empty() || !request.open_options.empty() ||
      !is_plain_table(layer)) {
    return std::nullopt;
  }
  std::optional<TableScan> scan =
      connect({dataset.path(), layer.ogr->GetName(), layer.ogr->GetFIDColumn(),
               select_from(*layer.ogr, fields)},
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
  const char* const table = names_.table.c_str();
  const char* const id = names_.id_column.c_str();
  // A primary key with no index of its own is the rowid. In WAL mode a reader stops no writer.
  const std::string of_table = in_sql("(t.\"%w\")", id) + in_sql(" FROM \"%w\" t)", table);
  const Query query = prepared(
      handle, "SELECT (SELECT min" + of_table + ", (SELECT max" + of_table +
                  in_sql(" FROM pragma_table_info(%Q)", table) +
                  in_sql(" WHERE name = %Q AND pk = 1", id) +
                  in_sql(" AND 'pk' NOT IN (SELECT origin FROM pragma_index_list(%Q))", table) +
                  " AND 'wal' NOT IN pragma_journal_mode");
  if (!query || sqlite3_exec(handle, "BEGIN", nullptr, nullptr, nullptr) != SQLITE_OK ||
      sqlite3_step(query.get()) != SQLITE_ROW ||
      sqlite3_column_type(query.get(), 0) != SQLITE_INTEGER) {
    return std::nullopt;
  }
  const IdRange ids{sqlite3_column_int64(query.get(), 0), sqlite3_column_int64(query.get(), 1)};
  return ids.first <= ids.last ? std::optional(ids) : std::nullopt;
}

std::optional<TableScan> TableScan::twin() const {
  return connect(names_, in_sql(" WHERE t.\"%w\" >= ?", names_.id_column.c_str()));
}

void TableScan::restart_at(std::int64_t id) {
  sqlite3_reset(query_.get());
  sqlite3_bind_int64(query_.get(), 1, id);
  ended_ = false;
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
  if (sqlite3_value_type(cell) == SQLITE_NULL) {
    return {};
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
