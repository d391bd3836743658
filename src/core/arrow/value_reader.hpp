#pragma once

#include <utility>

#include "core/arrow/arrow_scalars.hpp"

namespace vorojoin {

/// Reads a vector of any type as Values: what is nested as JSON, and GeoArrow's own layouts as WKB.
/// Any number of threads may read at once.
class ValueReader {
 public:
  /// The vector must outlive the reader.
  explicit ValueReader(const ArrowVector& vector);

  FieldType type() const;
  /// Whether a value may lie in the buffer, and not in the vector.
  bool spells() const;
  /// Throws std::invalid_argument for a type that cannot be read.
  Value at(std::int64_t row, std::string& buffer) const;

 private:
  enum class Shape : std::uint8_t { null, scalar, dictionary, runs, list, record, unknown };

  /// Rows of the child.
  std::pair<std::int64_t, std::int64_t> items_of(std::int64_t row) const;
  /// The row of the last part that holds the value.
  std::int64_t looked_up(std::int64_t row) const;
  void append_json(std::int64_t row, std::string& json) const;
  void append_wkb(std::int64_t row, std::uint32_t type, std::string& wkb) const;
  void append_vertex(std::int64_t row, std::string& wkb) const;
  /// What ISO adds to the number of a geometry's type.
  std::uint32_t dimensions() const;
  bool is_vertex() const { return shape_ == Shape::record || list_size_ > 0; }

  const ArrowVector& vector_;
  Shape shape_ = Shape::unknown;
  ScalarType scalar_;
  std::int64_t list_size_ = 0;
  /// The number of a type in WKB, or 0.
  std::uint32_t geometry_ = 0;
  std::vector<ValueReader> parts_;
};

}  // namespace vorojoin
