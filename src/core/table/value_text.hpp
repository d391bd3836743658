#pragma once

#include <string>
#include <string_view>

#include "core/table/value.hpp"

namespace vorojoin {

/// How cells are written as delimited text.
struct TextStyle {
  char delimiter = ',';
  char decimal_mark = '.';
};

/// Appends text as one cell, in quotes if it needs them. Empty text is "", unlike NULL.
void append_cell(std::string& line, std::string_view text, TextStyle style);

/// Appends a value as one cell: the shortest digits that read back as the same number, true or
/// false, bytes in hexadecimal, nothing for NULL.
void append_cell(std::string& line, const Value& value, FieldType type, TextStyle style);

}  // namespace vorojoin
