#include "io/gdal/sheet_layers.hpp"

#include <fmt/format.h>

#include "core/base/strings.hpp"
#include "io/gdal/fields.hpp"
#include "io/sheet/sheet_table.hpp"

namespace vorojoin {
namespace {

std::vector<Sheet> sheets_of(const SourceFile& file, const Format& format) {
  if (format.reader == Format::Reader::xls) {
    return read_xls(file.name, file.path);
  }
  const auto contents = std::make_shared<const ZipContents>(file.name, file.path);
  const OpenMember open = [&](const std::string& member) {
    const SourceFile part{inside_zip(file.name) + '/' + member, file.path, member, contents};
    return size_of_file(part.name) ? part.open() : nullptr;
  };
  return format.reader == Format::Reader::ods ? read_ods(open, file.path)
                                              : read_xlsx(open, file.path);
}

/// A feature has room for every field, so a few cells far to the right could take gigabytes.
void refuse_mostly_empty(const SheetTable& table, const std::string& path) {
  constexpr std::size_t harmless_cells = 1U << 24U;
  constexpr std::size_t most_cells_for_each_filled = 64;
  std::size_t filled = 0;
  for (const SheetRow& row : table.rows()) {
    filled += row.cells.size();
  }
  if (table.rows().size() * table.fields().size() >
      harmless_cells + most_cells_for_each_filled * filled) {
    throw Error(path, "a sheet has thousands of columns that are nearly empty",
                "clear the cells beyond the table, or save it as CSV");
  }
}

void fill_layer(const SheetTable& table, OGRLayer& layer) {
  for (const Field& field : table.fields()) {
    OGRFieldDefn definition(field.name.c_str(), OFTString);
    set_ogr_type(definition, field.type);
    if (layer.CreateField(&definition) != OGRERR_NONE) {
      throw std::bad_alloc();
    }
  }
  std::string buffer;
  for (const SheetRow& row : table.rows()) {
    OGRFeature feature(layer.GetLayerDefn());
    feature.SetFID(row.number);
    for (const SheetCell& cell : row.cells) {
      set_ogr_value(feature, table.field_of(cell), table.value(cell, buffer));
    }
    if (layer.SetFeature(&feature) != OGRERR_NONE) {
      throw std::bad_alloc();
    }
  }
}

}  // namespace

const Format* workbook_format(const std::string& name) {
  const Format* const format = input_format_of(extension_of(name));
  return format && format->is_workbook() && first_bytes(name, format->magic.size()) == format->magic
             ? format
             : nullptr;
}

std::vector<InputLayer> add_sheets(const SourceFile& file, const LayerRequest& request,
                                   GDALDataset& memory) {
  const Format& format = *workbook_format(file.name);
  std::vector<InputLayer> layers;
  for (Sheet& sheet : sheets_of(file, format)) {
    if (sheet.rows.empty()) {
      continue;
    }
    const SheetTable table(sheet, request.location, request.no_header);
    refuse_mostly_empty(table, file.path);
    InputLayer& layer = layers.emplace_back(
        InputLayer{memory.CreateLayer(sheet.name.c_str(), nullptr, wkbNone), sheet.name, &format});
    fill_layer(table, *layer.ogr);
    if (table.title_rows() > 0) {
      layer.note = fmt::format("skipped {} above the header", counted(table.title_rows(), "row"));
    }
    if (sheet.uncalculated > 0) {
      layer.warning = fmt::format(
          "{} saved without a result read as empty; open it in a spreadsheet and save it again",
          counted(sheet.uncalculated, "formula"));
    }
    sheet = {};
  }
  return layers;
}

}  // namespace vorojoin
