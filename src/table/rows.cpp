#include "table/rows.hpp"

#include <cmath>

namespace vorojoin {

TableRows::TableRows(const RowSchema& schema, Table values, Coordinates coordinates)
    : schema_(schema), values_(std::move(values)), coordinates_(std::move(coordinates)) {}

std::span<const std::string_view> TableRows::lines() {
  if (lines_.empty()) {
    std::vector<std::size_t> starts{0};
    for (std::size_t row = 0; row < size(); ++row) {
      append_line(row);
      starts.push_back(text_.size());
    }
    for (std::size_t row = 0; row < size(); ++row) {
      lines_.emplace_back(text_.data() + starts[row], starts[row + 1] - starts[row]);
    }
  }
  return lines_;
}

void TableRows::append_line(std::size_t row) {
  bool first = true;
  const auto append = [&](const Value& value, FieldType type) {
    if (!first) {
      text_ += schema_.style.delimiter;
    }
    first = false;
    append_cell(text_, value, type, schema_.style);
  };
  for (std::size_t column = 0; column < schema_.fields.size(); ++column) {
    append(values_.at(row, column), schema_.fields[column].type);
  }
  if (schema_.coordinate_columns.empty()) {
    return;
  }
  for (const auto* axis : {&coordinates_.x, &coordinates_.y, &coordinates_.z, &coordinates_.m}) {
    if (!axis->empty()) {
      const double coordinate = (*axis)[row];
      append(std::isnan(coordinate) ? Value() : Value(coordinate), FieldType::float64);
    }
  }
}

}  // namespace vorojoin
