#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "table/rows.hpp"
#include "text/coordinate_text.hpp"
#include "text/geometry_text.hpp"

namespace vorojoin {

/// The columns that complete a column of degrees.
struct AngleColumns {
  std::optional<std::size_t> minutes;
  std::optional<std::size_t> seconds;
  std::optional<std::size_t> hemisphere;
  /// The name of the degrees says that they are all west, or all south.
  bool all_negative = false;

  bool empty() const { return !minutes && !seconds && !hemisphere && !all_negative; }
  bool includes(std::size_t column) const {
    return minutes == column || seconds == column || hemisphere == column;
  }
};

/// Where a table keeps its locations, and in what form.
struct LocationColumns {
  enum class Form : std::uint8_t { two_columns, pair, geometry };

  Form form = Form::two_columns;
  /// Equal where one column holds both.
  std::size_t x = 0;
  std::size_t y = 0;
  AngleColumns x_parts;
  AngleColumns y_parts;
  /// In a pair.
  Axis first = Axis::y;
  /// `degrees` says that the names mean longitude and latitude.
  Notation notation;
  /// Of a geometry column.
  int srid = 0;
  bool has_z = false;
  bool has_m = false;

  std::vector<std::size_t> columns() const { return x == y ? std::vector{x} : std::vector{x, y}; }
};

void append_position(const CellPosition& position, bool has_z, bool has_m,
                     Coordinates& coordinates);

/// Turns the cells of rows into coordinates. One thread at a time.
class LocationReader {
 public:
  /// A row's text in a column, valid until the next call.
  using CellText = std::function<std::string_view(std::size_t column)>;

  explicit LocationReader(const LocationColumns& columns) : columns_(columns) {}

  /// Appends one entry, which is NaN where there is no usable location, or one for each member of
  /// a multipoint.
  void append(const CellText& cell, Coordinates& coordinates);

 private:
  std::optional<double> coordinate(const CellText& cell, Axis axis) const;

  LocationColumns columns_;
  CellGeometry geometry_;
};

}  // namespace vorojoin
