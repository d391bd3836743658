#pragma once

#include <ogr_core.h>

#include <cmath>
#include <string>
#include <vector>

#include "io/write/field_fitter.hpp"
#include "io/write/output_request.hpp"

namespace vorojoin {

/// The geometry of one output row. z and m are NaN where it has none.
struct OutputPoint {
  double x;
  double y;
  double z;
  double m;

  bool located() const { return std::isfinite(x) && std::isfinite(y); }
};

/// The columns of a format with types: the points' fields, any of their coordinates that the format
/// cannot hold as geometry, and the added fields.
class OutputColumns {
 public:
  OutputColumns(OutputSchema schema, const Format& format, const std::string& path,
                Notices& notices);

  const std::vector<Field>& fields() const { return fitter_.fields(); }
  const std::string& crs_wkt() const { return schema_.points.crs_wkt; }
  bool starts_with_key() const { return schema_.starts_with_key; }
  /// A kind of point, line or polygon, or none.
  OGRwkbGeometryType geometry_type() const { return geometry_type_; }

  bool rows_are_points() const { return schema_.rows_are_points(); }
  /// Null unless the geometry is zones.
  const DrawnShapes* shapes() const { return schema_.shapes; }
  /// Of a row's zone or path; none if it has no geometry.
  std::span<const Point> vertices(const OutputBatch& batch, std::size_t row) const;
  /// For a row that has vertices.
  void append_wkb(std::string& bytes, const OutputBatch& batch, std::size_t row) const;
  OutputPoint point(const OutputBatch& batch, std::size_t row) const;

  /// Calls `use(column, value)` for every column of a row; the value lasts until it returns, or, if
  /// it does not lie in `buffer`, as long as its table. Thread-safe.
  template <class Use>
  void for_each_value(const OutputBatch& batch, std::size_t row, std::string& buffer,
                      Use use) const {
    std::size_t column = 0;
    const auto emit = [&](const Value& value) {
      use(column, fitter_.fit(column, value, buffer));
      ++column;
    };
    if (batch.points) {
      const Cells& own = batch.points->values();
      for (std::size_t field = 0; field < schema_.points.fields.size(); ++field) {
        emit(own.at(batch.subjects[row], field));
      }
      for (const Axis axis : axes_as_columns_) {
        const double coordinate = (batch.points->coordinates().*axis)[batch.subjects[row]];
        emit(std::isnan(coordinate) ? Value() : Value(coordinate));
      }
    }
    for (std::size_t group = 0; group < schema_.groups.size(); ++group) {
      for (std::size_t field = 0; field < schema_.groups[group].fields.size(); ++field) {
        emit(batch.groups[group].at(row, field));
      }
    }
  }

  void report_losses() const { fitter_.report_losses(); }

 private:
  using Axis = std::vector<double> Coordinates::*;

  std::vector<Field> plan_fields();

  OutputSchema schema_;
  OGRwkbGeometryType geometry_type_;
  bool with_z_;
  bool with_m_;
  std::vector<Axis> axes_as_columns_;
  FieldFitter fitter_;
};

}  // namespace vorojoin
