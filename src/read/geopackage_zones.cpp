#include "read/geopackage_zones.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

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

/// Returns false on meeting a row that is not plain.
bool add_plain_rows(TableScan& scan, const ZoneLayer& layer, ZoneRows& rows) {
  const std::size_t fields = layer.fields.size();
  const std::size_t shape_column = fields + (layer.generators ? 2 : 1);
  FlatPolygonParser parser;
  while (scan.next()) {
    const Value fid = scan.value(0, FieldType::int64);
    if (fid == Value()) {
      return false;
    }
    if (const Value shape = scan.value(shape_column, FieldType::binary); shape == Value()) {
      rows.shapes.end_zone();
    } else if (!parser.add_zone(wkb_in(std::get<Blob>(shape).bytes), rows.shapes)) {
      return false;
    }
    rows.fids.push_back(std::get<std::int64_t>(fid));
    for (std::size_t column = 0; column < fields; ++column) {
      const Value value = scan.value(column + 1, layer.fields[column].type);
      if (needs_gdal(value, layer.fields[column].type)) {
        return false;
      }
      rows.attributes.push(value);
    }
    rows.attributes.end_row();
    if (layer.generators) {
      rows.generators.push(Blob{blob_in(scan, fields + 1)});
      rows.generators.end_row();
    }
  }
  return true;
}

/// The id of a piece's first row, and of the row that is stored after its last.
struct Seam {
  std::optional<std::int64_t> first;
  std::optional<std::int64_t> next;
};

bool leave_no_gap(std::span<const Seam> seams, std::optional<std::int64_t> due) {
  for (const Seam& seam : seams) {
    if (seam.first && seam.first != std::exchange(due, seam.next)) {
      return false;
    }
  }
  return !due;
}

/// Each piece seeks its own range of ids. Damage could make a seek skip rows, so each must start at
/// the row where the one before stopped.
bool add_plain_rows_in_pieces(const TableScan& whole, IdRange ids, std::size_t pieces,
                              const ZoneLayer& layer, ZoneRows& rows) {
  std::vector<std::optional<TableScan>> scans(ZoneRows::pieces_at_once());
  std::vector<Seam> seams(pieces);
  const auto read_piece = [&](std::size_t piece, ZoneRows& part) {
    std::optional<TableScan>& scan = scans[piece % scans.size()];
    if (!scan) {
      scan = whole.twin();
    }
    if (!scan) {
      return false;
    }
    scan->restart(ids.piece(piece, pieces));
    const bool plain = add_plain_rows(*scan, layer, part);
    if (!part.fids.empty()) {
      seams[piece] = {part.fids.front(), scan->id_after(part.fids.back())};
    }
    return plain;
  };
  return rows.add_pieces(pieces, read_piece) && leave_no_gap(seams, ids.first);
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
  rows.expect(unknown ? 0 : bytes, zones.generators.has_value());
  const std::size_t pieces = ZoneRows::pieces_for(unknown ? 0 : bytes);
  const std::optional<IdRange> ids = pieces > 1 ? scan->hold_for_twins() : std::nullopt;
  const bool read = ids ? add_plain_rows_in_pieces(
                              *scan, *ids, std::min(pieces - 1, ids->span()) + 1, zones, rows)
                        : add_plain_rows(*scan, zones, rows);
  if (read) {
    std::move(rows).give_to(zones);
  }
  return read;
}

}  // namespace vorojoin
