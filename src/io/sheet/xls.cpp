#include <fmt/format.h>
#include <freexl.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "io/sheet/serial_dates.hpp"
#include "io/sheet/workbook.hpp"

namespace vorojoin {
namespace {

/// Empty text for an empty cell.
SheetCell cell_of(const FreeXL_CellValue& value) {
  switch (value.type) {
    case FREEXL_CELL_INT:
      return {.type = FieldType::float64, .number = static_cast<double>(value.value.int_value)};
    case FREEXL_CELL_DOUBLE:
      return {.type = FieldType::float64, .number = value.value.double_value};
    case FREEXL_CELL_TEXT:
    case FREEXL_CELL_SST_TEXT:
      return {.text = value.value.text_value ? value.value.text_value : ""};
    case FREEXL_CELL_DATE:
    case FREEXL_CELL_DATETIME:
    case FREEXL_CELL_TIME: {
      std::string text = value.value.text_value;
      std::replace(text.begin(), text.end(), ' ', 'T');
      return iso_cell(std::move(text));
    }
    default:
      return {};
  }
}

}  // namespace

std::vector<Sheet> read_xls(const std::string& file, const std::string& path) {
  const auto check = [&](int status) {
    if (status != FREEXL_OK) {
      throw Error(path, fmt::format("it cannot be read as XLS (FreeXL's error {})", status),
                  "open it in a spreadsheet and save it as XLSX");
    }
  };
  const void* book = nullptr;
  const int opened = freexl_open(file.c_str(), &book);
  const std::unique_ptr<const void, int (*)(const void*)> closer(book, freexl_close);
  check(opened);
  unsigned count = 0;
  check(freexl_get_info(book, FREEXL_BIFF_SHEET_COUNT, &count));
  std::vector<Sheet> sheets(count);
  for (unsigned number = 0; number < count; ++number) {
    const char* name = nullptr;
    unsigned rows = 0;
    unsigned short columns = 0;
    check(freexl_get_worksheet_name(book, number, &name));
    check(freexl_select_active_worksheet(book, number));
    check(freexl_worksheet_dimensions(book, &rows, &columns));
    sheets[number].name = name ? name : "";
    for (unsigned row = 0; row < rows; ++row) {
      SheetRow filled{row + 1};
      for (unsigned column = 0; column < columns; ++column) {
        FreeXL_CellValue value{};
        check(freexl_get_cell_value(book, row, column, &value));
        if (SheetCell cell = cell_of(value); cell.type != FieldType::text || !cell.text.empty()) {
          cell.column = column;
          filled.cells.push_back(std::move(cell));
        }
      }
      if (!filled.cells.empty()) {
        sheets[number].rows.push_back(std::move(filled));
      }
    }
  }
  return sheets;
}

}  // namespace vorojoin
