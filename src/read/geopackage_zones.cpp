#include "read/geopackage_zones.hpp"

#include <algorithm>
#include <filesystem>

#include "gdal/layers_read.hpp"
#include "read/flat_polygons.hpp"
#include "read/geopackage_table.hpp"
#include "read/zone_rows.hpp"

namespace vorojoin {
namespace {

std::string_view blob_in(const TableScan& scan, int column) {
  const Value value = scan.value(column, FieldType::binary);
  return value == Value() ? std::string_view() : std::get<Blob>(value).bytes;
}

/// The ids of the first row that a scan found, and of the first that it left. Absent at the end.
struct Seam {
  std::optional<std::int64_t> first;
  std::optional<std::int64_t> next;
};

/// Adds rows up to the one with id `last`. Absent on meeting any that is not plain.
std::optional<Seam> add_plain_rows(TableScan& scan, std::int64_t last, const ZoneLayer& layer,
                                   ZoneRows& rows) {
  const std::size_t fields = layer.fields.size();
  const std::size_t shape_column = fields + (layer.generators ? 2 : 1);
  FlatPolygonParser parser;
  Seam seam;
  while (scan.next()) {
    const Value id = scan.value(0, FieldType::int64);
    if (id == Value()) {
      return std::nullopt;
    }
    const std::int64_t fid = std::get<std::int64_t>(id);
    seam.first = seam.first.value_or(fid);
    if (fid > last) {
      seam.next = fid;
      break;
    }
    if (const Value shape = scan.value(shape_column, FieldType::binary); shape == Value()) {
      rows.shapes.end_zone();
    } else if (!parser.add_zone(wkb_in(std::get<Blob>(shape).bytes), rows.shapes)) {
      return std::nullopt;
    }
    rows.fids.push_back(fid);
    for (std::size_t column = 0; column < fields; ++column) {
      const Value value = scan.value(column + 1, layer.fields[column].type);
      if (needs_gdal(value, layer.fields[column].type)) {
        return std::nullopt;
      }
      rows.attributes.push(value);
    }
    rows.attributes.end_row();
    if (layer.generators) {
      rows.generators.push(Blob{blob_in(scan, fields + 1)});
      rows.generators.end_row();
    }
  }
  return seam;
}

/// Each thread seeks its own range of ids. A damaged file could make a seek skip rows, so each
/// piece must start at the row where the one before stopped.
bool add_plain_rows_in_pieces(const TableScan& whole, IdRange ids, std::size_t pieces,
                              const ZoneLayer& layer, ZoneRows& rows) {
  std::vector<std::optional<TableScan>> scans(ZoneRows::pieces_at_once());
  std::vector<Seam> seams(pieces);
  const auto read_piece = [&](std::size_t piece, ZoneRows& part) {
    std::optional<TableScan>& scan = scans[piece % scans.size()];
    if (!scan) {
      scan = whole.twin();
    }
    std::optional<Seam> seam;
    if (scan) {
      const IdRange range = ids.piece(piece, pieces);
      scan->restart_at(range.first);
      seam = add_plain_rows(*scan, range.last, layer, part);
    }
    seams[piece] = seam.value_or(Seam());
    return seam.has_value();
  };
  const auto torn = [](const Seam& a, const Seam& b) { return a.next != b.first; };
  return rows.add_pieces(pieces, read_piece) && seams.front().first == ids.first &&
         !seams.back().next && std::adjacent_find(seams.begin(), seams.end(), torn) == seams.end();
}

}  // namespace

bool read_plain_geopackage_zones(const Dataset& dataset, const InputLayer& layer,
                                 std::span<const int> fields, ZoneLayer& zones) {
  std::optional<TableScan> scan = TableScan::open(dataset, layer, fields);
  if (!scan) {
    return false;
  }
  note_layer_read(dataset.path(), layer.name);
  std::error_code unknown;
  const std::uintmax_t bytes = std::filesystem::file_size(dataset.path(), unknown);
  ZoneRows rows(zones.fields.size());
  rows.expect(unknown ? 0 : bytes);
  const std::size_t pieces = ZoneRows::pieces_for(unknown ? 0 : bytes);
  const std::optional<IdRange> ids = pieces > 1 ? scan->hold_for_twins() : std::nullopt;
  const bool read = ids ? add_plain_rows_in_pieces(
                              *scan, *ids, std::min(pieces - 1, ids->span()) + 1, zones, rows)
                        : add_plain_rows(*scan, INT64_MAX, zones, rows).has_value();
  if (read) {
    std::move(rows).give_to(zones);
  }
  return read;
}

}  // namespace vorojoin
