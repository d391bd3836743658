#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "read/zone_layer.hpp"
#include "table/rows.hpp"

namespace vorojoin {

/// Gives added columns names that differ, in any letter case, from those before them.
class ColumnNamer {
 public:
  explicit ColumnNamer(const RowSchema& existing);

  /// `wanted` if it is free, else with zone_ before it, else with _2, _3 and so on after that.
  std::string claim(const std::string& wanted);

 private:
  bool take(std::string_view name);

  std::unordered_set<std::string> taken_;
};

/// What a join adds to each point: its zone's feature id, the zone's fields and perhaps a distance
/// of 0. A row per zone.
class ZoneColumns final : public Cells {
 public:
  /// The layer must outlive the columns.
  ZoneColumns(const ZoneLayer& zones, bool with_distance)
      : zones_(zones), with_distance_(with_distance) {}

  std::vector<Field> fields(const RowSchema& points, const std::string& prefix) const;

  std::size_t rows() const override { return zones_.fids.size(); }
  Value at(std::size_t row, std::size_t column) const override {
    if (column > zones_.fields.size()) {
      return 0.0;
    }
    return column == 0 ? Value(zones_.fids[row]) : zones_.attributes->at(row, column - 1);
  }

 private:
  const ZoneLayer& zones_;
  bool with_distance_;
};

}  // namespace vorojoin
