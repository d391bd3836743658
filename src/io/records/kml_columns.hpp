#pragma once

#include <span>

#include "io/records/kml_walker.hpp"

namespace vorojoin {

/// The columns of one folder's placemarks, and the cells of each.
struct KmlTable {
  /// A field's number, and the text of its value.
  using Cell = std::pair<std::size_t, std::string_view>;

  std::vector<Field> fields;
  std::vector<std::vector<Cell>> rows;
};

/// Names the data of a document, so that no two share a column and each has the same in all
/// folders.
class KmlColumns {
 public:
  /// The arguments must outlive it and its tables.
  KmlColumns(std::span<const std::vector<Placemark>> folders,
             const std::map<std::string, std::vector<KmlText>>& schemas);

  /// "a to a_2", for what was renamed to tell it from another column.
  std::vector<std::string> renamed() const;
  KmlTable table_of(std::span<const Placemark> marks) const;

 private:
  /// A name, and how often the placemark had it before.
  using Key = std::pair<std::string, int>;

  static std::vector<Key> keys_of(const Placemark& mark);
  std::span<const KmlText> schema_of(const KmlDatum& datum) const;

  const std::map<std::string, std::vector<KmlText>>& schemas_;
  std::map<Key, std::string> names_;
  /// Those names in lower case.
  std::set<std::string> taken_;
};

/// As a value of that type, which lasts until `buffer` changes. Absent if the text is not one.
std::optional<Value> kml_value(std::string_view text, FieldType type, std::string& buffer);

}  // namespace vorojoin
