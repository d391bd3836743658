#pragma once

#include <cstdint>
#include <string_view>

#include "core/columns/coordinate_text.hpp"
#include "core/table/value.hpp"

namespace vorojoin {

/// Finds the type that holds every value of a column of text without loss. The order in which
/// values and tallies are added makes no difference.
class TypeEvidence {
 public:
  static TypeEvidence of_text() {
    TypeEvidence evidence;
    evidence.text_ = true;
    return evidence;
  }

  void add(std::string_view text, char decimal_mark);
  /// Any number will do as a coordinate, since it is used as a double anyway.
  void add_coordinate(std::string_view text, Notation notation);
  void add(const TypeEvidence& other);

  bool is_text() const { return text_; }
  FieldType type(std::string_view column_name) const;

 private:
  void add_integer(std::string_view text);
  void add_decimal(std::string_view text, std::string_view whole, char decimal_mark);

  bool text_ = false;
  bool integers_ = false;
  bool beyond_int32_ = false;
  bool beyond_double_ = false;
  bool reals_ = false;
  /// Some value ends in a zero that a number would drop, as 1.50 and 2.0 do.
  bool padded_ = false;
  bool padded_beyond_one_decimal_ = false;
  std::size_t fewest_decimals_ = SIZE_MAX;
  std::size_t most_decimals_ = 0;
};

/// The value of a cell in a column of that type. Text that is no number stays text.
Value typed_value(std::string_view text, FieldType type, Notation notation);

}  // namespace vorojoin
