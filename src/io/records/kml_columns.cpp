#include "io/records/kml_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/base/strings.hpp"
#include "core/table/time_text.hpp"

namespace vorojoin {
namespace {

struct OwnKmlColumn {
  const char* name;
  FieldType type = FieldType::text;
  const char* if_absent = nullptr;
};

/// Those of GDAL's LIBKML driver, which every folder has.
constexpr OwnKmlColumn own_kml_columns[] = {{"Name"},
                                            {"description"},
                                            {"timestamp", FieldType::date_time},
                                            {"begin", FieldType::date_time},
                                            {"end", FieldType::date_time},
                                            {"altitudeMode"},
                                            {"tessellate", FieldType::int32, "-1"},
                                            {"extrude", FieldType::int32, "0"},
                                            {"visibility", FieldType::int32, "-1"},
                                            {"drawOrder", FieldType::int32},
                                            {"icon"}};

/// As GDAL has the names of plain Data, but that letters beyond ASCII stay.
std::string laundered(std::string name) {
  const auto is_sign = [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; };
  std::replace_if(name.begin(), name.end(), is_sign, '_');
  return name;
}

FieldType declared_kml_type(std::string_view type) {
  type.remove_prefix(type.find(':') + 1);
  if (type == "int" || type == "short" || type == "ushort") {
    return FieldType::int32;
  }
  if (type == "float" || type == "double") {
    return FieldType::float64;
  }
  if (type == "bool" || type == "boolean") {
    return FieldType::boolean;
  }
  return type == "uint" ? FieldType::int64 : FieldType::text;
}

/// Data called "name" may fill the column of that element, unless the two differ.
bool clashes_with_element(const KmlDatum& datum, const Placemark& mark) {
  return std::ranges::any_of(own_kml_columns,
                             [&](const OwnKmlColumn& own) {
                               return own.type != FieldType::text &&
                                      equal_ignoring_case(own.name, datum.name);
                             }) ||
         std::ranges::any_of(mark.elements, [&](const KmlText& own) {
           return equal_ignoring_case(own.first, datum.name) && !own.second.empty() &&
                  trimmed(own.second) != trimmed(datum.text);
         });
}

}  // namespace

KmlColumns::KmlColumns(std::span<const std::vector<Placemark>> folders,
                       const std::map<std::string, std::vector<KmlText>>& schemas)
    : schemas_(schemas) {
  for (const std::vector<Placemark>& marks : folders) {
    for (const Placemark& mark : marks) {
      const std::vector<Key> keys = keys_of(mark);
      for (std::size_t i = 0; i < keys.size(); ++i) {
        const KmlDatum& datum = mark.data[i];
        names_.try_emplace(keys[i], datum.schema ? datum.name : laundered(datum.name));
        if (clashes_with_element(datum, mark)) {
          names_[keys[i]] = "data_" + datum.name;
        }
      }
    }
  }
  std::set<std::string> taken;
  for (auto& [key, name] : names_) {
    const std::string wanted = name;
    for (int number = 2; !taken.insert(lower_case(name)).second; ++number) {
      name = fmt::format("{}_{}", wanted, number);
    }
  }
}

std::vector<std::string> KmlColumns::renamed() const {
  std::vector<std::string> changes;
  for (const auto& [key, name] : names_) {
    if (name != key.first && name != laundered(key.first)) {
      changes.push_back(fmt::format("{} to {}", excerpt(key.first), excerpt(name)));
    }
  }
  return changes;
}

KmlTable KmlColumns::table_of(std::span<const Placemark> marks) const {
  KmlTable table;
  std::map<std::string, std::size_t> by_name;
  const auto field = [&](const std::string& name, FieldType type = FieldType::text) {
    const auto [entry, is_new] = by_name.try_emplace(lower_case(name), table.fields.size());
    if (is_new) {
      table.fields.push_back({name, type});
    }
    return entry->second;
  };
  std::vector<KmlTable::Cell> if_absent;
  for (const OwnKmlColumn& own : own_kml_columns) {
    if (const std::size_t number = field(own.name, own.type); own.if_absent != nullptr) {
      if_absent.emplace_back(number, own.if_absent);
    }
  }
  std::set<std::optional<std::string>> schemas_met;
  for (const Placemark& mark : marks) {
    auto& row = table.rows.emplace_back();
    const std::vector<Key> keys = keys_of(mark);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (schemas_met.insert(mark.data[i].schema).second) {
        for (const auto& [name, type] : schema_of(mark.data[i])) {
          const auto known = names_.find({name, 0});
          field(known == names_.end() ? name : known->second, declared_kml_type(type));
        }
      }
      const std::string_view text = mark.data[i].text;
      row.emplace_back(field(names_.at(keys[i])), mark.data[i].schema ? trimmed(text) : text);
    }
    // The first of each has the say: data, an element of the first part, and else the default.
    for (const auto& [name, text] : mark.elements) {
      row.emplace_back(field(name), text);
    }
    row.insert(row.end(), if_absent.begin(), if_absent.end());
    std::ranges::stable_sort(row, {}, &KmlTable::Cell::first);
    row.erase(std::ranges::unique(row, {}, &KmlTable::Cell::first).begin(), row.end());
    for (const auto& [number, text] : row) {
      if (!kml_value(text, table.fields[number].type)) {
        table.fields[number].type = FieldType::text;
      }
    }
  }
  return table;
}

std::vector<KmlColumns::Key> KmlColumns::keys_of(const Placemark& mark) {
  std::vector<Key> keys;
  std::map<std::string_view, int> met;
  keys.reserve(mark.data.size());
  for (const KmlDatum& datum : mark.data) {
    keys.emplace_back(datum.name, met[datum.name]++);
  }
  return keys;
}

std::span<const KmlText> KmlColumns::schema_of(const KmlDatum& datum) const {
  const auto found = datum.schema ? schemas_.find(*datum.schema) : schemas_.end();
  return found == schemas_.end() ? std::span<const KmlText>() : found->second;
}

std::optional<Value> kml_value(std::string_view text, FieldType type) {
  if (type == FieldType::text || text.empty()) {
    return typed_value(text, type, {});
  }
  if (type == FieldType::date_time) {
    const bool is_time = parse_moment(text, type) || parse_moment(text, FieldType::date);
    return is_time ? std::optional<Value>(text) : std::nullopt;
  }
  const bool is_word = type != FieldType::float64 && (text == "true" || text == "false");
  const Value value =
      is_word ? Value(std::int64_t{text == "true"}) : typed_value(text, type, {.degrees = true});
  const auto* const integer = std::get_if<std::int64_t>(&value);
  if (integer == nullptr) {
    return std::holds_alternative<double>(value) ? std::optional(value) : std::nullopt;
  }
  const bool fits = type == FieldType::boolean
                        ? *integer == 0 || *integer == 1
                        : type == FieldType::int64 || std::in_range<std::int32_t>(*integer);
  return fits ? std::optional(value) : std::nullopt;
}

}  // namespace vorojoin
