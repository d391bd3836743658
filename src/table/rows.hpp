#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "table/table.hpp"
#include "table/value_text.hpp"
#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// What all rows of a layer of points have in common.
struct RowSchema {
  std::vector<Field> fields;
  /// Names for x, y, then z and m where present, when they are geometry and not among the fields.
  /// Text output shows them after the fields.
  std::vector<std::string> coordinate_columns;
  TextStyle style;
  /// The style is that of the input, which text output keeps.
  bool from_delimited_text = false;
  bool has_z = false;
  bool has_m = false;
  /// Empty when it is not known.
  std::string crs_wkt;
};

/// A point as its file has it. z is NaN where it has none.
struct FilePoint {
  Point plan;
  double z = NAN;
};

/// One entry per row. x and y are NaN where a row has no usable location; z and m are empty where
/// the schema has none.
struct Coordinates {
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> z;
  std::vector<double> m;

  FilePoint at(std::size_t row) const { return {{x[row], y[row]}, z.empty() ? NAN : z[row]}; }
};

/// A batch of points with their own columns, offered in the two forms that writers take. Each form
/// is made when it is first asked for, so one thread at a time may use a batch.
class Rows {
 public:
  virtual ~Rows() = default;

  std::size_t size() const { return coordinates().x.size(); }
  virtual const Coordinates& coordinates() const = 0;
  /// Each row as delimited text in the schema's style, without a line ending: a cell for every
  /// field and coordinate column.
  virtual std::span<const std::string_view> lines() = 0;
  /// Each row as a value for every field.
  virtual const Table& values() = 0;
  /// One of those values, at less cost if few are wanted. Valid until the next call.
  virtual Value cell(std::size_t row, std::size_t column) { return values().at(row, column); }
};

/// Rows that start out as values.
class TableRows final : public Rows {
 public:
  /// `schema` must outlive the rows.
  TableRows(const RowSchema& schema, Table values, Coordinates coordinates);

  const Coordinates& coordinates() const override { return coordinates_; }
  std::span<const std::string_view> lines() override;
  const Table& values() override { return values_; }

 private:
  void append_line(std::size_t row);

  const RowSchema& schema_;
  Table values_;
  Coordinates coordinates_;
  std::string text_;
  std::vector<std::string_view> lines_;
};

}  // namespace vorojoin
