#pragma once

#include <span>

#include "io/records/kml_walker.hpp"

namespace vorojoin {

/// The columns of one folder's placemarks, and the cells of each.
class KmlTable {
 public:
  /// A field's number, and the text of its value.
  using Cell = std::pair<std::size_t, std::string_view>;

  const std::vector<Field>& fields() const { return fields_; }
  const std::vector<std::vector<Cell>>& rows() const { return rows_; }

  /// Adds it on first use, in any letter case.
  std::size_t field(const std::string& name, FieldType type = FieldType::text);
  /// A value that does not fit its field's type makes that text.
  void add_row(const std::map<std::size_t, std::string_view>& cells);

 private:
  std::vector<Field> fields_;
  std::map<std::string, std::size_t> by_name_;
  std::vector<std::vector<Cell>> rows_;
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
  void add_declared_fields(const std::string& schema, KmlTable& table) const;

  const std::map<std::string, std::vector<KmlText>>& schemas_;
  std::map<Key, std::string> names_;
  /// Those names in lower case.
  std::set<std::string> taken_;
};

/// As a value of that type, which lasts until `buffer` changes. Absent if the text is not one.
std::optional<Value> kml_value(std::string_view text, FieldType type, std::string& buffer);

}  // namespace vorojoin
