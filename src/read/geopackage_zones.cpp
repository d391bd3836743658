#include "read/geopackage_zones.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <filesystem>

#include "gdal/layers_read.hpp"
#include "read/geopackage_table.hpp"

namespace vorojoin {
namespace {

/// Reads little-endian WKB of two-dimensional polygons. Each method returns false for anything
/// else.
class FlatPolygonParser {
 public:
  bool add_zone(std::string_view wkb, ZoneSet& shapes) {
    rest_ = wkb;
    std::uint32_t polygons = 1;
    if (take_type(wkbMultiPolygon) && !take_count(polygons)) {
      return false;
    }
    for (std::uint32_t i = 0; i < polygons; ++i) {
      if (!add_polygon(shapes)) {
        return false;
      }
    }
    shapes.end_zone();
    return true;
  }

 private:
  static_assert(std::endian::native == std::endian::little);

  bool add_polygon(ZoneSet& shapes) {
    std::uint32_t rings = 0;
    if (!take_type(wkbPolygon) || !take_count(rings)) {
      return false;
    }
    for (std::uint32_t i = 0; i < rings; ++i) {
      if (!take_ring()) {
        return false;
      }
      shapes.add_ring(ring_);
    }
    shapes.end_polygon();
    return true;
  }

  bool take_ring() {
    std::uint32_t size = 0;
    if (!take_count(size) || rest_.size() / sizeof(Point) < size) {
      return false;
    }
    ring_.resize(size);
    take(ring_.data(), size * sizeof(Point));
    return std::all_of(ring_.begin(), ring_.end(),
                       [](Point p) { return std::isfinite(p.x) && std::isfinite(p.y); });
  }

  bool take_type(char type) {
    const char header[] = {wkbNDR, type, 0, 0, 0};
    const bool found = rest_.starts_with(std::string_view(header, sizeof header));
    rest_.remove_prefix(found ? sizeof header : 0);
    return found;
  }

  bool take_count(std::uint32_t& count) { return take(&count, sizeof count) && count > 0; }

  bool take(void* into, std::size_t bytes) {
    if (rest_.size() < bytes) {
      return false;
    }
    std::memcpy(into, rest_.data(), bytes);
    rest_.remove_prefix(bytes);
    return true;
  }

  std::string_view rest_;
  Ring ring_;
};

std::string_view blob_in(const TableScan& scan, int column) {
  const Value value = scan.value(column, FieldType::binary);
  return value == Value() ? std::string_view() : std::get<Blob>(value).bytes;
}

}  // namespace

bool read_plain_geopackage_zones(const Dataset& dataset, const InputLayer& layer,
                                 std::span<const int> fields, ZoneLayer& zones) {
  std::optional<TableScan> scan = TableScan::open(dataset, layer, fields);
  if (!scan) {
    return false;
  }
  note_layer_read(dataset.path(), layer.name);
  std::vector<std::int64_t> fids;
  ZoneSet shapes;
  // Room that is never written takes no memory, and growing would copy the vertices over and over.
  constexpr std::uintmax_t most_reserved = 1U << 28U;
  std::error_code unknown;
  shapes.reserve_vertices(
      std::min(std::filesystem::file_size(dataset.path(), unknown), most_reserved) / sizeof(Point));
  Table attributes(zones.fields.size());
  Table generators(1);
  FlatPolygonParser parser;
  while (scan->next()) {
    const Value fid = scan->value(0, FieldType::int64);
    if (fid == Value() || !parser.add_zone(wkb_in(blob_in(*scan, fields.size() + 1)), shapes)) {
      return false;
    }
    fids.push_back(std::get<std::int64_t>(fid));
    for (std::size_t column = 0; column < zones.fields.size(); ++column) {
      const Value value = scan->value(column + 1, zones.fields[column].type);
      if (needs_gdal(value, zones.fields[column].type)) {
        return false;
      }
      attributes.push(value);
    }
    attributes.end_row();
    if (zones.generators) {
      generators.push(Blob{blob_in(*scan, fields.size())});
      generators.end_row();
    }
  }
  zones.fids = std::move(fids);
  zones.shapes = std::move(shapes);
  zones.attributes = std::make_unique<Table>(std::move(attributes));
  if (zones.generators) {
    zones.generators = std::move(generators);
  }
  return true;
}

}  // namespace vorojoin
