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

std::string select_in_order(OGRLayer& layer, std::span<const int> fields) {
  // Without its table's name, a name that is no column's would be taken for a string.
  std::string sql = in_sql("SELECT t.\"%w\"", layer.GetFIDColumn());
  for (const int field : fields) {
    sql +=
        in_sql(", t.\"%w\"", field < 0 ? layer.GetFIDColumn()
                                       : layer.GetLayerDefn()->GetFieldDefn(field)->GetNameRef());
  }
  return sql + in_sql(", t.\"%w\"", layer.GetGeometryColumn()) +
         in_sql(" FROM \"%w\" t ORDER BY 1", layer.GetName());
}

std::string_view bytes_in(sqlite3_value* cell) {
  const auto* const bytes = static_cast<const char*>(sqlite3_value_blob(cell));
  return {bytes, static_cast<std::size_t>(sqlite3_value_bytes(cell))};
}

}  // namespace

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
  TableScan scan(dataset.path());
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(dataset.path().c_str(), &handle,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  scan.connection_.reset(handle);
  if (status == SQLITE_OK) {
    constexpr int patience_ms = 5000;
    sqlite3_busy_timeout(handle, patience_ms);
    scan.query_ = prepared(handle, select_in_order(*layer.ogr, fields));
  }
  if (!scan.query_) {
    return std::nullopt;
  }
  layer.ogr->ResetReading();  // Gives up GDAL's lock on the file.
  return scan;
}

bool TableScan::next() {
  const int status = query_ ? sqlite3_step(query_.get()) : SQLITE_DONE;
  if (status == SQLITE_DONE) {
    query_.reset();
    return false;
  }
  if (status != SQLITE_ROW) {
    throw Error(
        path_,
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
