#include "core/table/rows.hpp"
#include "core/geometry/bytes.hpp"

#include <cmath>

namespace vorojoin {

void Coordinates::append_wkb(std::string& wkb, std::size_t row) const {
  wkb += '\1';
  append_bytes<std::uint32_t>(wkb, 1 + (z.empty() ? 0 : 1000) + (m.empty() ? 0 : 2000));
  for (const auto* axis : {&x, &y, &z, &m}) {
    if (!axis->empty()) {
      append_bytes(wkb, (*axis)[row]);
    }
  }
}

ColumnRows::ColumnRows(const RowSchema& schema, Table values, Coordinates location)
    : schema_(schema), values_(std::make_unique<Table>(std::move(values))) {
  locations_.push_back(std::move(location));
}

std::span<const std::string_view> ColumnRows::lines() {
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

void ColumnRows::append_line(std::size_t row) {
  bool at_start = true;
  const auto append = [&](const Value& value, FieldType type) {
    if (!at_start) {
      text_ += schema_.style.delimiter;
    }
    at_start = false;
    append_cell(text_, value, type, schema_.style);
  };
  for (std::size_t column = 0; column < schema_.fields.size(); ++column) {
    append(values_->at(row, column), schema_.fields[column].type);
  }
  if (schema_.coordinate_columns.empty()) {
    return;
  }
  const Coordinates& first = locations_.front();
  for (const auto* axis : {&first.x, &first.y, &first.z, &first.m}) {
    if (!axis->empty()) {
      const double coordinate = (*axis)[row];
      append(std::isnan(coordinate) ? Value() : Value(coordinate), FieldType::float64);
    }
  }
}

}  // namespace vorojoin
