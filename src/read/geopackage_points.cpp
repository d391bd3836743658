#include "read/geopackage_points.hpp"

#include <sqlite3.h>

#include <bit>
#include <cmath>
#include <cstring>

#include "base/error.hpp"
#include "gdal/fields.hpp"
#include "gdal/messages.hpp"
#include "read/feature_source.hpp"
#include "read/point_geometry.hpp"
#include "text/encoding.hpp"
#include "text/location_columns.hpp"

namespace vorojoin {
namespace {

using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;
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

/// The FID, the fields, then the geometry.
std::string select_all(OGRLayer& layer) {
  // Without its table's name, a name that is no column's would be taken for a string.
  std::string sql = in_sql("SELECT t.\"%w\"", layer.GetFIDColumn());
  const OGRFeatureDefn* const definition = layer.GetLayerDefn();
  for (int i = 0; i < definition->GetFieldCount(); ++i) {
    sql += in_sql(", t.\"%w\"", definition->GetFieldDefn(i)->GetNameRef());
  }
  return sql + in_sql(", t.\"%w\"", layer.GetGeometryColumn()) +
         in_sql(" FROM \"%w\" t ORDER BY 1", layer.GetName());
}

std::string_view bytes_in(sqlite3_value* cell) {
  const auto* const bytes = static_cast<const char*>(sqlite3_value_blob(cell));
  return {bytes, static_cast<std::size_t>(sqlite3_value_bytes(cell))};
}

/// SQLite lets any cell hold anything, and converts it to what is asked for.
Value value_in(sqlite3_value* cell, FieldType type) {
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

/// What follows the header of a GeoPackage geometry; empty when that is malformed.
std::string_view wkb_in(std::string_view blob) {
  constexpr std::size_t header_bytes[] = {8, 40, 56, 56, 72, SIZE_MAX, SIZE_MAX, SIZE_MAX};
  if (blob.size() < 8 || !blob.starts_with("GP")) {
    return {};
  }
  return blob.substr(std::min(header_bytes[(blob[3] >> 1) & 7], blob.size()));
}

constexpr std::size_t wkb_point_bytes = 21;

bool append_flat_point(std::string_view wkb, const RowSchema& schema, Coordinates& coordinates) {
  static_assert(std::endian::native == std::endian::little);
  if (wkb.size() != wkb_point_bytes || !wkb.starts_with(std::string_view("\1\1\0\0\0", 5))) {
    return false;
  }
  double xy[2];
  std::memcpy(xy, wkb.data() + 5, sizeof xy);
  const bool usable = std::isfinite(xy[0]) && std::isfinite(xy[1]);
  append_position(usable ? CellPosition{xy[0], xy[1]} : CellPosition{}, schema.has_z, schema.has_m,
                  coordinates);
  return true;
}

class GeoPackagePoints final : public FeatureSource {
 public:
  GeoPackagePoints(const std::shared_ptr<Dataset>& opened, const InputLayer& layer,
                   const PointLayer& described, Connection connection, Query query)
      : FeatureSource(opened),
        definition_(layer.ogr->GetLayerDefn()),
        fields_(*opened, layer),
        connection_(std::move(connection)),
        query_(std::move(query)) {
    description = described;
  }

  std::unique_ptr<PointBatch> read() override {
    auto batch = std::make_unique<RawBatch>(*this);
    const std::uint64_t before = features_read;
    for (; !batch->is_full() && step(); ++features_read) {
      batch->add(query_.get());
    }
    return features_read > before ? std::move(batch) : nullptr;
  }

 private:
  class RawBatch final : public Batch {
   public:
    explicit RawBatch(GeoPackagePoints& points)
        : Batch(points),
          points_(points),
          schema_(points.description.schema),
          raw_(schema_.fields.size()) {}

    bool is_full() const { return raw_.bytes() + shapes_.bytes() + repeated_bytes_ >= batch_bytes; }

    void add(sqlite3_stmt* row) {
      const std::size_t before = raw_.bytes();
      for (std::size_t column = 0; column < raw_.columns(); ++column) {
        raw_.push(value_in(sqlite3_column_value(row, column), schema_.fields[column].type));
      }
      raw_.end_row();
      const Value shape = value_in(sqlite3_column_value(row, raw_.columns()), FieldType::binary);
      shapes_.push(shape);
      shapes_.end_row();
      if (const auto* blob = std::get_if<Blob>(&shape);
          blob && blob->bytes.size() > 4 * wkb_point_bytes) {
        repeated_bytes_ += (raw_.bytes() - before) * (blob->bytes.size() / wkb_point_bytes);
      }
    }

    void parse() override {
      Coordinates coordinates;
      std::vector<std::uint32_t> raw_rows;
      for (std::size_t row = 0; row < raw_.rows(); ++row) {
        const Value id = raw_.at(row, 0);
        const std::int64_t fid = id == Value() ? OGRNullFID : std::get<std::int64_t>(id);
        append_shape(shapes_.at(row, 0), fid, coordinates);
        while (fids.size() < coordinates.x.size()) {
          fids.push_back(fid);
          raw_rows.push_back(row);
        }
      }
      const bool ready = raw_rows.size() == raw_.rows() && !any_needs_gdal();
      made = std::make_unique<TableRows>(schema_, ready ? std::move(raw_) : finished(raw_rows),
                                         std::move(coordinates));
    }

   private:
    void append_shape(const Value& shape, std::int64_t fid, Coordinates& coordinates) {
      OGRGeometry* geometry = nullptr;
      if (const auto* blob = std::get_if<Blob>(&shape)) {
        const std::string_view wkb = wkb_in(blob->bytes);
        if (append_flat_point(wkb, schema_, coordinates)) {
          return;
        }
        const GdalMessages messages;
        if (wkb.empty() || OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry,
                                                             wkb.size()) != OGRERR_NONE) {
          throw Error(
              path(),
              messages.explain(fmt::format("the geometry of feature {} cannot be read", fid)),
              get_a_whole_copy);
        }
      }
      const OGRGeometryUniquePtr owner(geometry);
      other_shapes += append_points(geometry, schema_, coordinates) ? 0 : 1;
    }

    /// Dates have many spellings, and text may be in a legacy encoding.
    bool needs_gdal(const Value& value, std::size_t column) const {
      const auto* const text = std::get_if<std::string_view>(&value);
      const FieldType type = schema_.fields[column].type;
      return text != nullptr &&
             ((type != FieldType::text && type != FieldType::json) || !is_utf8(*text));
    }

    bool any_needs_gdal() const {
      for (std::size_t row = 0; row < raw_.rows(); ++row) {
        for (std::size_t column = 1; column < raw_.columns(); ++column) {
          if (needs_gdal(raw_.at(row, column), column)) {
            return true;
          }
        }
      }
      return false;
    }

    Table finished(const std::vector<std::uint32_t>& raw_rows) const {
      const GdalMessages ignored;
      Table table(raw_.columns());
      OGRFeature feature(points_.definition_);
      std::string buffer;
      for (const std::uint32_t row : raw_rows) {
        for (std::size_t column = 0; column < raw_.columns(); ++column) {
          const Value value = raw_.at(row, column);
          table.push(needs_gdal(value, column)
                         ? points_.through_gdal(value, column - 1, feature, buffer)
                         : value);
        }
        table.end_row();
      }
      return table;
    }

    GeoPackagePoints& points_;
    const RowSchema& schema_;
    Table raw_;
    Table shapes_{1};
    /// About what the members of multipoints will add.
    std::size_t repeated_bytes_ = 0;
  };

  Value through_gdal(const Value& text, int field, OGRFeature& feature, std::string& buffer) const {
    feature.UnsetField(field);
    feature.SetField(field, buffer.assign(std::get<std::string_view>(text)).c_str());
    const Value value = fields_.value(feature, field, buffer);
    if (value == Value() && text != Value(std::string_view())) {
      dataset->notices().warn(fmt::format("{}: values of {} that are not dates were left empty",
                                          dataset->path(), excerpt(fields_.fields()[field].name)));
    }
    return value;
  }

  bool step() {
    const int status = query_ ? sqlite3_step(query_.get()) : SQLITE_DONE;
    if (status == SQLITE_DONE) {
      query_.reset();
    } else if (status != SQLITE_ROW) {
      throw Error(
          dataset->path(),
          fmt::format("reading failed after {} ({})", counted(features_read, "feature"),
                      sqlite3_errmsg(connection_.get())),
          status == SQLITE_BUSY ? "close the program that is writing to it" : get_a_whole_copy);
    }
    return status == SQLITE_ROW;
  }

  OGRFeatureDefn* definition_;
  FieldReader fields_;
  Connection connection_;
  Query query_;
};

}  // namespace

bool is_plain_table(const InputLayer& layer) {
  const Query query = prepared(
      static_cast<sqlite3*>(layer.file->GetInternalHandle("SQLITE_HANDLE")),
      in_sql("SELECT 1 FROM sqlite_master WHERE name = %Q AND type = 'table' AND rootpage > 0",
             layer.ogr->GetName()));
  return query && sqlite3_step(query.get()) == SQLITE_ROW;
}

std::unique_ptr<PointSource> open_geopackage_points(const std::shared_ptr<Dataset>& dataset,
                                                    const InputLayer& layer,
                                                    const PointLayer& described) {
  const LayerRequest& request = dataset->request();
  const std::size_t own_fields = layer.ogr->GetLayerDefn()->GetFieldCount();
  if (layer.format != "GPKG" || !request.where.empty() || !request.open_options.empty() ||
      !described.location_columns.empty() || described.schema.fields.size() != own_fields + 1) {
    return nullptr;
  }
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(dataset->path().c_str(), &handle,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  Connection connection(handle, sqlite3_close_v2);
  if (status != SQLITE_OK || !is_plain_table(layer)) {
    return nullptr;
  }
  constexpr int patience_ms = 5000;
  sqlite3_busy_timeout(handle, patience_ms);
  Query query = prepared(handle, select_all(*layer.ogr));
  if (!query) {
    return nullptr;
  }
  layer.ogr->ResetReading();  // Gives up GDAL's lock on the file.
  return std::make_unique<GeoPackagePoints>(dataset, layer, described, std::move(connection),
                                            std::move(query));
}

}  // namespace vorojoin
