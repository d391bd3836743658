#include "io/gdal/sheet_layers.hpp"

#include "io/gdal/fields.hpp"
#include "io/sheet/sheet_table.hpp"

namespace vorojoin {
namespace {

std::vector<Sheet> sheets_of(const SourceFile& file, const Format& format) {
  const auto contents =
      format.magic == "PK" ? std::make_shared<const ZipContents>(file.name, file.path) : nullptr;
  const OpenMember open = [&](const std::string& member) {
    const SourceFile part{inside_zip(file.name) + '/' + member, file.path, member, contents};
    return size_of_file(part.name) ? part.open() : nullptr;
  };
  return read_workbook(format, open, file.name, file.path);
}

void fill_layer(const SheetTable& table, OGRLayer& layer) {
  std::string buffer;
  for (const SheetRow& row : table.rows()) {
    OGRFeature feature(layer.GetLayerDefn());
    for (const SheetCell& cell : row.cells) {
      set_ogr_value(feature, table.field_of(cell), table.value(cell, buffer));
    }
    store_in_memory(layer, feature, row.number);
  }
}

}  // namespace

std::vector<InputLayer> add_sheets(const SourceFile& file, const LayerRequest& request,
                                   GDALDataset& memory) {
  const Format& format = *workbook_format(file.name);
  std::vector<InputLayer> layers;
  for (Sheet& sheet : sheets_of(file, format)) {
    const SheetTable table(sheet, request.location, request.no_header);
    table.refuse_mostly_empty(file.path);
    InputLayer& layer = layers.emplace_back(InputLayer{
        &new_memory_layer(memory, sheet.name, table.fields(), nullptr), sheet.name, &format});
    fill_layer(table, *layer.ogr);
    layer.note = table.note();
    layer.warning = table.warning();
    sheet = {};
  }
  return layers;
}

}  // namespace vorojoin
