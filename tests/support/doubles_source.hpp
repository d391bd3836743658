#pragma once

#include <cmath>
#include <utility>

#include "core/arrow/arrow_abi.hpp"
#include "core/arrow/arrow_builder.hpp"
#include "core/arrow/arrow_source.hpp"

namespace vorojoin {

/// Columns of doubles, NaN for NULL, served in slices that have been through Arrow's C interface.
class DoublesSource final : public ArrowSource {
 public:
  struct Column {
    std::string name;
    std::vector<double> values;
  };

  DoublesSource(const std::vector<Column>& columns, std::int64_t rows_per_batch)
      : rows_per_batch_(rows_per_batch) {
    std::vector<Field> fields;
    fields.reserve(columns.size());
    for (const Column& column : columns) {
      fields.push_back({column.name, FieldType::float64});
    }
    all_ = ArrowBuilder(fields).batch(columns[0].values.size(),
                                      [&](std::size_t row, std::size_t column) {
                                        const double value = columns[column].values[row];
                                        return std::isnan(value) ? Value() : Value(value);
                                      });
    none_ = all_.slice(0, 0);
  }

  const std::string& name() const override { return name_; }
  const ArrowVector& columns() const override { return none_; }
  std::optional<std::uint64_t> rows() const override { return all_.length; }

  BatchReader read(std::vector<std::size_t> columns) const override {
    return [this, columns, served = std::int64_t{0}]() mutable -> std::optional<ArrowVector> {
      const std::int64_t rows = std::min(rows_per_batch_, all_.length - served);
      if (rows == 0) {
        return {};
      }
      ArrowSchema schema{};
      ArrowArray array{};
      all_.select(columns)
          .slice(std::exchange(served, served + rows), rows)
          .export_to(schema, array);
      return ArrowVector::imported(schema, array);
    };
  }

  /// How many vectors share the buffers of the first column.
  long sharers() const { return all_.children.front().owner.use_count(); }

 private:
  std::string name_ = "rides";
  std::int64_t rows_per_batch_;
  ArrowVector all_;
  ArrowVector none_;
};

}  // namespace vorojoin
