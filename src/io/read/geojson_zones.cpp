#include "io/read/geojson_zones.hpp"

#include <ogr_geometry.h>
#include <filesystem>
#include <numeric>
#include <unordered_set>

#include "adapters/proj/proj_geodesy.hpp"
#include "core/columns/zone_fields.hpp"
#include "core/geometry/wkb.hpp"
#include "io/formats/record_reading.hpp"
#include "io/read/generator_column.hpp"
#include "io/records/record_rows.hpp"
#include "io/text/compression.hpp"

namespace vorojoin {
namespace {

class GeoJsonZones final : public ZoneReader {
 public:
  GeoJsonZones(ZoneRequest request, std::shared_ptr<const RecordFile> file, Notices& notices)
      : request_(std::move(request)),
        notices_(notices),
        file_(std::move(file)),
        table_(file_->tables.front()),
        fields_(table_.fields()) {}

  /// Takes them as GDAL does: a feature's number, else its whole "id", else its place. False if
  /// some are missing or the same, for which GDAL has rules that differ between its versions.
  bool find_fids() {
    const auto id = std::find_if(fields_.begin(), fields_.end(), [](const Field& field) {
      return field.name == "id" &&
             (field.type == FieldType::int32 || field.type == FieldType::int64);
    });
    std::unordered_set<std::int64_t> taken;
    for_each_row([&](const RecordRows& row) {
      const Value own =
          id == fields_.end() ? Value(std::ssize(fids_)) : row.values()[id - fields_.begin()];
      fids_.push_back(row.place().value_or(own == Value() ? -1 : std::get<std::int64_t>(own)));
      if (fids_.back() >= 0) {
        taken.insert(fids_.back());
      }
    });
    return taken.size() == fids_.size();
  }

  void choose_fields() {
    wanted_.resize(request_.fields ? 0 : fields_.size());
    std::iota(wanted_.begin(), wanted_.end(), 0);
    for (const std::string& name : request_.fields.value_or(std::vector<std::string>())) {
      wanted_.push_back(zone_field_named(name, fields_, "", request_.path));
    }
  }

  ZoneLayer describe() const override {
    ZoneLayer layer{.name = table_.name, .format = file_->format, .crs_wkt = file_->crs};
    for (const int field : wanted_) {
      layer.fields.push_back(fields_[field]);
    }
    return layer;
  }

  ZoneLayer read() override {
    ZoneLayer layer = describe();
    auto attributes = std::make_unique<Table>(wanted_.size());
    for_each_row([&](const RecordRows& row) {
      add_zone_from_wkb(row.geometry(), layer.shapes);
      add_attributes(row, *attributes);
    });
    layer.fids = fids_;
    layer.attributes = std::move(attributes);
    if (request_.keeps_drawn_shapes) {
      layer.drawn.plan = layer.shapes;
    }
    finish_zones(layer, request_.path, false, notices_);
    return layer;
  }

  void for_each_zone(const std::function<void(const Feature&)>& visit) override {
    std::size_t zone = 0;
    for_each_row([&](const RecordRows& row) {
      OGRGeometry* shape = nullptr;
      if (!row.geometry().empty() &&
          OGRGeometryFactory::createFromWkb(row.geometry().data(), nullptr, &shape,
                                            row.geometry().size()) != OGRERR_NONE) {
        throw std::bad_alloc();  // The bytes are well formed.
      }
      visit({fids_[zone++], OGRGeometryUniquePtr(shape).get(),
             [&](Table& table) { add_attributes(row, table); }});
    });
  }

 private:
  template <class Use>
  void for_each_row(Use use) const {
    std::string buffer;
    for (const RecordTable::Piece& piece : table_.pieces) {
      for (RecordRows rows(table_, fields_, piece, file_->bytes_of(piece, buffer)); rows.next();) {
        use(rows);
      }
    }
  }

  void add_attributes(const RecordRows& row, Table& table) const {
    for (const int field : wanted_) {
      table.push(row.values()[field]);
    }
    table.end_row();
  }

  ZoneRequest request_;
  Notices& notices_;
  std::shared_ptr<const RecordFile> file_;
  const RecordTable& table_;
  std::vector<Field> fields_;
  std::vector<int> wanted_;
  std::vector<std::int64_t> fids_;
};

}  // namespace

std::unique_ptr<ZoneReader> open_geojson_zones(const ZoneRequest& request, Notices& notices) {
  const LayerRequest& open = request.open;
  const Format* const format = input_format_named_like(request.path);
  std::error_code ignored;
  if (format == nullptr || format->values != Format::Values::json || request.swap_xy ||
      !open.where.empty() || !open.open_options.empty() ||
      !std::filesystem::is_regular_file(request.path, ignored)) {
    return nullptr;
  }
  std::shared_ptr<const RecordFile> file;
  try {
    file = read_record_file(
        *format, decompressed(stream_of(InputFile::open(request.path, request.path)), request.path),
        request.path, {{}, open.layer, open.encoding, open.strict, true});
  } catch (const Error&) {
    return nullptr;  // GDAL's reading tells what is wrong.
  }
  if (!file || file->tables.front().column_by_key.contains(std::string(generator_column_name)) ||
      !proj_geodesy().parse(file->crs)) {
    return nullptr;
  }
  auto zones = std::make_unique<GeoJsonZones>(request, file, notices);
  if (!zones->find_fids()) {
    return nullptr;
  }
  zones->choose_fields();
  notices.add(file->notices);
  return zones;
}

}  // namespace vorojoin
