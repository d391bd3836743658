#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/strings.hpp"

namespace vorojoin {

constexpr std::size_t max_columns = 16'384;
/// Of a table with types, in which a column's first rows are looked at.
constexpr std::size_t rows_sampled = 1000;

using SampleRow = std::vector<std::string>;

/// The names and first rows of a table, as text.
struct TableSample {
  SampleRow names;
  /// Of any width.
  std::vector<SampleRow> rows;

  std::string_view cell(std::size_t row, std::size_t column) const {
    return column < rows[row].size() ? trimmed(rows[row][column]) : std::string_view();
  }

  /// Those that are not empty.
  std::vector<std::string_view> values(std::size_t column) const {
    std::vector<std::string_view> filled;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (const std::string_view text = cell(row, column); !text.empty()) {
        filled.push_back(text);
      }
    }
    return filled;
  }
};

}  // namespace vorojoin
