#pragma once

#include <string>
#include <vector>

#include "core/table/arrow_abi.hpp"
#include "core/table/table.hpp"

namespace vorojoin {

/// How the columns of Arrow's record batches become values.
class ArrowLayout {
 public:
  /// Throws an Error that names `source` for a type that has no value here. Booleans, signed
  /// integers, reals, text and bytes have.
  ArrowLayout(const ArrowSchema& batches, const std::string& source);

  const std::vector<Field>& fields() const { return fields_; }
  /// `row` counts from the start of the column's buffers.
  Value at(std::size_t field, const ArrowArray& column, std::int64_t row) const {
    return readers_[field](column, row);
  }

 private:
  std::vector<Field> fields_;
  std::vector<Value (*)(const ArrowArray&, std::int64_t)> readers_;
};

/// A record batch, read where it lies.
class ArrowColumns final : public Cells {
 public:
  /// `layout` must outlive the columns.
  ArrowColumns(const ArrowLayout& layout, ArrowOwner<ArrowArray> batch)
      : layout_(layout), batch_(std::move(batch)) {}

  std::size_t rows() const override { return batch_->length; }
  Value at(std::size_t row, std::size_t column) const override;

 private:
  const ArrowLayout& layout_;
  ArrowOwner<ArrowArray> batch_;
};

}  // namespace vorojoin
