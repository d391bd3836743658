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

/// A row has room for every column, so a few cells in columns of their own could take gigabytes.
inline bool is_mostly_empty(std::size_t rows, std::size_t columns, std::size_t filled_cells) {
  constexpr std::size_t harmless_cells = 1U << 24U;
  constexpr std::size_t most_cells_for_each_filled = 64;
  return rows * columns > harmless_cells + most_cells_for_each_filled * filled_cells;
}

}  // namespace vorojoin
