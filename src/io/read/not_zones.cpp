#include "io/read/not_zones.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/column_names.hpp"
#include "core/columns/location_candidates.hpp"
#include "io/gdal/layer_choice.hpp"
#include "io/gdal/messages.hpp"
#include "io/sqlite/sql_text.hpp"

namespace vorojoin {
namespace {

std::string shell_word(std::string_view text) {
  std::string word = "'";
  for (const char c : text) {
    word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return word + '\'';
}

/// The first rows of a layer of points.
class PointTable {
 public:
  PointTable(const Dataset& dataset, const InputLayer& layer)
      : path_(dataset.path()), table_(layer.ogr->GetName()) {
    const GdalMessages ignored;
    for (int field = 0; field < layer.ogr->GetLayerDefn()->GetFieldCount(); ++field) {
      sample_.names.emplace_back(layer.ogr->GetLayerDefn()->GetFieldDefn(field)->GetNameRef());
    }
    for (const auto& feature : *layer.ogr) {
      if (sample_.rows.size() == rows_sampled) {
        break;
      }
      add(*feature);
    }
    const OGRSpatialReference* const crs = layer.ogr->GetSpatialRef();
    if (point_.empty()) {
      find_columns();
    } else if (crs != nullptr && crs->IsGeographic() == FALSE) {
      in_degrees_ = false;
    }
  }

  bool has_points() const { return !point_.empty(); }

  std::optional<std::size_t> radius_column() const {
    for (std::size_t column = 0; column < sample_.names.size(); ++column) {
      const std::string name = lower_case(sample_.names[column]);
      const std::vector<std::string_view> values = sample_.values(column);
      if ((name.find("radius") != std::string::npos || name.starts_with("buffer") ||
           name == "rayon") &&
          !values.empty() && parse_plain_number(values.front())) {
        return column;
      }
    }
    return {};
  }

  /// The column with the most values, of those whose every value fills three rows or more in a row.
  std::optional<std::size_t> ring_column() const {
    std::optional<std::size_t> best;
    std::size_t most = 0;
    for (std::size_t column = 0; column < sample_.names.size(); ++column) {
      std::set<std::string_view> seen;
      bool fits = sample_.rows.size() >= 3 && !understand_name(sample_.names[column]).axis;
      for (std::size_t row = 0, end = 0; fits && row < sample_.rows.size(); row = end) {
        while (end < sample_.rows.size() &&
               sample_.cell(end, column) == sample_.cell(row, column)) {
          ++end;
        }
        fits = seen.insert(sample_.cell(row, column)).second &&
               (end - row >= 3 || end == rows_sampled);
      }
      if (fits && seen.size() > most && !seen.contains("")) {
        most = seen.size();
        best = column;
      }
    }
    return best;
  }

  [[noreturn]] void refuse_circles(std::size_t radius) const {
    const std::string& name = sample_.names[radius];
    const bool kilometres = lower_case(name).ends_with("km");
    const std::string size = sql_name(name) + (kilometres ? "*1000" : "*1");
    // Each is drawn in the UTM zone of its centre.
    const std::string utm = fmt::format("CAST(ST_X({0})/6+31 AS INTEGER)+32600", point_);
    refuse(fmt::format("it holds centres with a {}, not polygons", excerpt(name)),
           in_degrees_
               ? fmt::format("circles of that many {}", kilometres ? "kilometres" : "metres")
               : "circles",
           in_degrees_
               ? fmt::format("ST_Transform(ST_Buffer(ST_Transform(SetSRID({},4326),{}),{}),4326)",
                             point_, utm, size)
               : fmt::format("ST_Buffer({},{})", point_, size),
           std::nullopt);
  }

  [[noreturn]] void refuse_vertices(std::size_t ring) const {
    const std::string line = fmt::format("MakeLine({})", point_);
    refuse(fmt::format("it holds points, not polygons: perhaps a row for each vertex of a {}",
                       excerpt(sample_.names[ring])),
           "polygons of them", fmt::format("MakePolygon(AddPoint({0},StartPoint({0})))", line),
           ring);
  }

 private:
  void add(const OGRFeature& feature) {
    SampleRow& row = sample_.rows.emplace_back();
    for (int field = 0; field < feature.GetFieldCount(); ++field) {
      row.emplace_back(feature.GetFieldAsString(field));
    }
    if (holds(feature.GetGeometryRef(), GeometryKind::points)) {
      const std::string_view name = feature.GetGeomFieldDefnRef(0)->GetNameRef();
      point_ = name.empty() ? "geometry" : sql_name(name);
    }
  }

  void find_columns() {
    for (const auto& [columns, rank] : location_candidates(sample_)) {
      if (point_.empty() && columns.is_two_plain_columns() &&
          rank != LocationCandidate::Rank::implausible) {
        in_degrees_ = columns.notation.degrees;
        point_ = fmt::format("MakePoint({}*1.0,{}*1.0{})", sql_name(sample_.names[columns.x]),
                             sql_name(sample_.names[columns.y]), in_degrees_ ? ",4326" : "");
      }
    }
  }

  [[noreturn]] void refuse(const std::string& cause, const std::string& result,
                           const std::string& shape, std::optional<std::size_t> group) const {
    std::string columns;
    for (std::size_t column = 0; column < sample_.names.size(); ++column) {
      columns += column == group.value_or(column) ? ',' + sql_name(sample_.names[column]) : "";
    }
    const std::string sql = fmt::format("SELECT {} AS shape{} FROM {}{}", shape, columns,
                                        sql_name(table_), group ? " GROUP BY 2" : "");
    throw Error(path_, cause,
                fmt::format("unless the arguments are in the wrong order, make {} with: ogr2ogr "
                            "zones.gpkg {} -dialect sqlite -sql {}",
                            result, shell_word(path_), shell_word(sql)));
  }

  std::string path_;
  std::string table_;
  TableSample sample_;
  /// A row's point, in SpatiaLite's SQL.
  std::string point_;
  bool in_degrees_ = true;
};

}  // namespace

void refuse_as_zones(const Dataset& dataset, const InputLayer& layer) {
  constexpr std::string_view swap =
      "the arguments may be in the wrong order: POINTS come first, then ZONES";
  const std::string subject = dataset.layers().size() > 1 ? "layer " + excerpt(layer.name) : "it";
  if (const PointTable points(dataset, layer); points.has_points()) {
    if (const std::optional<std::size_t> radius = points.radius_column()) {
      points.refuse_circles(*radius);
    }
    if (const std::optional<std::size_t> ring = points.ring_column()) {
      points.refuse_vertices(*ring);
    }
  }
  if (holds(layer, GeometryKind::points)) {
    throw Error(dataset.path(), subject + " holds points, not polygons", swap);
  }
  if (holds(layer, GeometryKind::lines)) {
    throw Error(dataset.path(), subject + " holds lines, not polygons",
                "turn them into polygons first");
  }
  throw Error(dataset.path(), subject + " has no polygons, as geometry or in a column of WKT",
              swap);
}

}  // namespace vorojoin
