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

/// What a join adds to each point: its zone's feature id, then the zone's fields. A row per zone.
class ZoneColumns final : public Cells {
 public:
  /// The layer must outlive the columns.
  explicit ZoneColumns(const ZoneLayer& zones) : zones_(zones) {}

  std::vector<Field> fields(const RowSchema& points, const std::string& prefix) const;

  std::size_t rows() const override { return zones_.fids.size(); }
  Value at(std::size_t row, std::size_t column) const override {
    return column == 0 ? Value(zones_.fids[row]) : zones_.attributes->at(row, column - 1);
  }

 private:
  const ZoneLayer& zones_;
};

}  // namespace vorojoin
