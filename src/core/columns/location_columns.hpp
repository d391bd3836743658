#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/columns/angle_unit.hpp"
#include "core/columns/coordinate_text.hpp"
#include "core/columns/geometry_text.hpp"
#include "core/columns/table_sample.hpp"
#include "core/table/point_source.hpp"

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
  AngleUnit unit = AngleUnit::degrees;
  /// Some of its first locations, if they are named as degrees but too large, and nothing tells a
  /// unit.
  std::vector<Point> too_large;
  /// Of a geometry column.
  int srid = 0;
  bool has_z = false;
  bool has_m = false;
  /// Empty unless --location gave one.
  std::string name;
  /// Then a row is not repeated for a multipoint, which is no usable location.
  bool is_one_of_several = false;

  bool has_two_whole_columns() const {
    return form == Form::two_columns && x_parts.empty() && y_parts.empty();
  }
  bool is_two_plain_columns() const {
    return has_two_whole_columns() && unit == AngleUnit::degrees;
  }
  std::vector<std::size_t> columns() const { return x == y ? std::vector{x} : std::vector{x, y}; }
  std::vector<std::size_t> columns_with_parts() const;
};

void append_position(const CellPosition& position, bool has_z, bool has_m,
                     Coordinates& coordinates);

/// Fills in what a layer knows from its location columns. Its fields must be in place.
void describe_locations(std::span<const LocationColumns> locations, PointLayer& layer);

/// The locations of rows, of which the first has been read already.
std::vector<Coordinates> with_other_locations(Coordinates first, const Cells& values,
                                              std::span<const LocationColumns> locations);

/// The first rows of a table with types, for the rules that go by how values are written.
TableSample sample_of(const std::vector<Field>& fields, std::size_t rows,
                      const std::function<Value(std::size_t row, std::size_t column)>& cell);

/// Turns the cells of rows into coordinates. One thread at a time.
class LocationReader {
 public:
  /// A row's text in a column, valid until the next call.
  using CellText = std::function<std::string_view(std::size_t column)>;

  explicit LocationReader(LocationColumns columns) : columns_(std::move(columns)) {}

  /// Appends one entry, which is NaN where there is no usable location, or one for each member of
  /// a multipoint.
  void append(const CellText& cell, Coordinates& coordinates);
  /// The same for cells that have types. A number is taken as it is.
  void append_values(const std::function<Value(std::size_t column)>& cell,
                     Coordinates& coordinates);

 private:
  std::optional<double> coordinate(const CellText& cell, Axis axis) const;
  void add_position(double x, double y);
  /// Those of `geometry_`.
  void append_positions(Coordinates& coordinates);

  LocationColumns columns_;
  CellGeometry geometry_;
  std::string spelt_;
};

}  // namespace vorojoin
