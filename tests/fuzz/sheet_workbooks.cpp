// Any XML for the cells of a sheet gives a table, or is refused with an Error.

#include <map>

#include "core/base/error.hpp"
#include "fuzz.hpp"
#include "io/sheet/serial_dates.hpp"
#include "io/sheet/sheet_table.hpp"

namespace vorojoin {
namespace {

void check_table(const Sheet& sheet) {
  const SheetTable table(sheet, {}, false);
  std::string buffer;
  for (const SheetRow& row : table.rows()) {
    for (const SheetCell& cell : row.cells) {
      require(table.field_of(cell) < table.fields().size(), "a cell has a field");
      require(table.value(cell, buffer) != Value(), "a cell has a value");
    }
  }
}

}  // namespace

void fuzz(std::string_view bytes) {
  formatted_cell(46146.25, NumberFormat::of_code(bytes), false);
  const std::string cells(bytes);
  const std::map<std::string, std::string> members{
      {"_rels/.rels", R"(<r Type="/officeDocument" Target="book"/>)"},
      {"_rels/book.rels",
       R"(<r><r Id="1" Type="/worksheet" Target="sheet"/><r Type="/styles" Target="styles"/></r>)"},
      {"book", R"(<sheet id="1"/>)"},
      {"styles", R"(<cellXfs><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="46"/></cellXfs>)"},
      {"sheet", "<row>" + cells + "</row>"},
      {"content.xml", "<table><table-row>" + cells + "</table-row></table>"}};
  const OpenMember open = [&](const std::string& name) {
    return std::make_unique<MemoryStream>(members.at(name));
  };
  for (const auto read : {read_xlsx, read_ods}) {
    try {
      for (const Sheet& sheet : read(open, "")) {
        check_table(sheet);
      }
    } catch (const Error& refusal) {
      require(*refusal.what() != 0, "a refusal has a reason");
    }
  }
}

}  // namespace vorojoin
