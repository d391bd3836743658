#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <string>
#include <vector>

#include "core/table/arrow_abi.hpp"

namespace vorojoin {

/// Up to 64 rows of doubles, NaN for NULL, served as slices through Arrow's C stream interface.
class ArrowTable {
 public:
  struct Column {
    std::string name;
    std::vector<double> values;
  };

  ArrowTable(std::vector<Column> columns, std::int64_t rows_per_batch)
      : columns_(std::move(columns)), exported_(columns_.size()), rows_per_batch_(rows_per_batch) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      Exported& each = exported_[i];
      for (std::int64_t row = 0; row < rows(); ++row) {
        each.valid |= std::uint64_t{std::isnan(columns_[i].values[row]) ? 0U : 1U} << row;
      }
      each.buffers = {&each.valid, columns_[i].values.data()};
      each.schema = {.format = "g", .name = columns_[i].name.c_str()};
      each.array = {
          .length = rows(), .null_count = -1, .n_buffers = 2, .buffers = each.buffers.data()};
      schemas_.push_back(&each.schema);
      arrays_.push_back(&each.array);
    }
  }

  ArrowArrayStream stream() {
    ++unreleased_;
    return {get_schema, get_next, nullptr, release<ArrowArrayStream>, this};
  }
  /// How many structures were handed out and not yet released.
  int unreleased() const { return unreleased_; }

 private:
  struct Exported {
    std::uint64_t valid = 0;
    std::array<const void*, 2> buffers{};
    ArrowSchema schema{};
    ArrowArray array{};
  };

  std::int64_t rows() const { return std::ssize(columns_.front().values); }

  template <class Structure>
  static void release(Structure* structure) {
    --static_cast<ArrowTable*>(structure->private_data)->unreleased_;
    structure->release = nullptr;
  }

  static int get_schema(ArrowArrayStream* stream, ArrowSchema* out) {
    ArrowTable& table = *static_cast<ArrowTable*>(stream->private_data);
    ++table.unreleased_;
    *out = {.format = "+s",
            .n_children = std::ssize(table.schemas_),
            .children = table.schemas_.data(),
            .release = release<ArrowSchema>,
            .private_data = &table};
    return 0;
  }

  static int get_next(ArrowArrayStream* stream, ArrowArray* out) {
    ArrowTable& table = *static_cast<ArrowTable*>(stream->private_data);
    const std::int64_t length = std::min(table.rows_per_batch_, table.rows() - table.served_);
    *out = {};
    if (length > 0) {
      ++table.unreleased_;
      *out = {.length = length,
              .offset = table.served_,
              .n_buffers = 1,
              .n_children = std::ssize(table.arrays_),
              .buffers = &table.no_nulls_,
              .children = table.arrays_.data(),
              .release = release<ArrowArray>,
              .private_data = &table};
      table.served_ += length;
    }
    return 0;
  }

  std::vector<Column> columns_;
  std::vector<Exported> exported_;
  std::vector<ArrowSchema*> schemas_;
  std::vector<ArrowArray*> arrays_;
  const void* no_nulls_ = nullptr;
  std::int64_t rows_per_batch_;
  std::int64_t served_ = 0;
  std::atomic<int> unreleased_ = 0;
};

}  // namespace vorojoin
