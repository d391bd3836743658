#include "io/sheet/workbook.hpp"

namespace vorojoin {

std::vector<Sheet> read_workbook(const Format& format, const OpenMember& open,
                                 const std::string& file, const std::string& path) {
  std::vector<Sheet> sheets = format.reader == Format::Reader::xls   ? read_xls(file, path)
                              : format.reader == Format::Reader::ods ? read_ods(open, path)
                                                                     : read_xlsx(open, path);
  std::erase_if(sheets, [](const Sheet& sheet) { return sheet.rows.empty(); });
  return sheets;
}

const Format* workbook_format_of(const std::string& name, std::string_view start,
                                 const std::function<bool(const std::string&)>& has_member) {
  const Format* const named = input_format_of(extension_of(name));
  if (named != nullptr ? !named->is_workbook() : extension_of(name) == "zip") {
    return nullptr;
  }
  if (named != nullptr && start.starts_with(named->magic)) {
    return named;
  }
  if (!start.starts_with("PK")) {
    return start == format_named("XLS").magic ? &format_named("XLS") : nullptr;
  }
  if (has_member("xl/workbook.xml")) {
    return &format_named("XLSX");
  }
  return has_member("content.xml") ? &format_named("ODS") : nullptr;
}

}  // namespace vorojoin
