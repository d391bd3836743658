#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/table/value.hpp"
#include "io/formats/format.hpp"
#include "io/text/byte_stream.hpp"

namespace vorojoin {

/// A cell that is not empty.
struct SheetCell {
  /// From 0.
  std::uint32_t column = 0;
  /// Text, boolean, float64, date, time or date_time.
  FieldType type = FieldType::text;
  /// Of a float64 or a boolean.
  double number = 0;
  /// Of the others. Dates and times are in ISO 8601.
  std::string text;
};

struct SheetRow {
  /// From 1, as a spreadsheet shows it.
  std::int64_t number = 0;
  std::vector<SheetCell> cells;
};

struct Sheet {
  std::string name;
  /// Those that are not blank.
  std::vector<SheetRow> rows;
  /// Cells whose formula was saved without a result.
  std::uint64_t uncalculated = 0;
};

/// Opens a member of a workbook's zip; null if there is none of that name.
using OpenMember = std::function<std::unique_ptr<ByteStream>(const std::string&)>;

// These throw an Error that names `path` if the workbook is damaged.
std::vector<Sheet> read_xlsx(const OpenMember& open, const std::string& path);
std::vector<Sheet> read_ods(const OpenMember& open, const std::string& path);
/// `file` must be on disk.
std::vector<Sheet> read_xls(const std::string& file, const std::string& path);

/// The sheets that are not blank, by whichever of those reads the format.
std::vector<Sheet> read_workbook(const Format& format, const OpenMember& open,
                                 const std::string& file, const std::string& path);

/// Null unless it is a workbook, which may have another's extension or none. `start` is its first
/// four bytes, and `has_member` is asked only of a zip.
const Format* workbook_format_of(const std::string& name, std::string_view start,
                                 const std::function<bool(const std::string&)>& has_member);

}  // namespace vorojoin
