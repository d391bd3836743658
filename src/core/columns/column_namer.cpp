#include "core/columns/column_namer.hpp"

#include "core/base/strings.hpp"

namespace vorojoin {

ColumnNamer::ColumnNamer(const RowSchema& existing) {
  for (const Field& field : existing.fields) {
    take(field.name);
  }
  for (const std::string& name : existing.coordinate_columns) {
    take(name);
  }
}

std::string ColumnNamer::claim(const std::string& wanted) {
  if (take(wanted)) {
    return wanted;
  }
  const std::string prefixed = "zone_" + wanted;
  std::string name = prefixed;
  for (int number = 2; !take(name); ++number) {
    name = prefixed + "_" + std::to_string(number);
  }
  return name;
}

bool ColumnNamer::take(std::string_view name) { return taken_.insert(lower_case(name)).second; }

}  // namespace vorojoin
