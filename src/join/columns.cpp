#include "join/columns.hpp"

#include "base/strings.hpp"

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

std::vector<Field> ZoneColumns::fields(const RowSchema& points, const std::string& prefix) const {
  std::vector<Field> added{{"zone_fid", FieldType::int64}};
  added.insert(added.end(), zones_.fields.begin(), zones_.fields.end());
  if (with_distance_) {
    added.push_back({"zone_distance_m", FieldType::float64});
  }
  ColumnNamer namer(points);
  for (Field& field : added) {
    field.name = namer.claim(prefix + field.name);
  }
  return added;
}

}  // namespace vorojoin
