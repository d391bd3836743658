#pragma once

#include <optional>

#include "core/arrow/arrow_vector.hpp"
#include "core/table/value.hpp"

namespace vorojoin {

/// How the values of a type that has no parts are read.
struct ScalarType {
  FieldType type = FieldType::text;
  /// For a row that is not NULL. It may spell the value in `buffer`, which is empty.
  Value (*read)(const ScalarType& self, const ArrowVector& vector, std::int64_t row,
                std::string& buffer) = nullptr;
  /// Whether it ever does.
  bool spells = false;
  /// Bytes of a fixed width, or else counts in a second.
  std::int64_t size = 0;
  /// A decimal's digits after the point.
  int scale = 0;

  /// Absent for a type with parts, or an unknown one. A dictionary counts as its indices.
  static std::optional<ScalarType> of(const ArrowVector& vector);
};

}  // namespace vorojoin
