#include "core/arrow/value_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "core/base/strings.hpp"
#include "core/geometry/bytes.hpp"
#include "core/table/value_text.hpp"

namespace vorojoin {
namespace {

/// In the order of WKB's numbers, from 1.
constexpr std::string_view geoarrow_layouts[] = {
    "geoarrow.point",      "geoarrow.linestring",      "geoarrow.polygon",
    "geoarrow.multipoint", "geoarrow.multilinestring", "geoarrow.multipolygon"};
constexpr std::uint32_t first_multiple_type = 4;

void append_json_text(std::string_view text, std::string& json) {
  json += nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void append_json_value(const Value& value, FieldType type, std::string& json) {
  const auto* const real = std::get_if<double>(&value);
  if (value == Value() || (real != nullptr && !std::isfinite(*real))) {
    json += "null";
  } else if (const auto* text = std::get_if<std::string_view>(&value)) {
    type == FieldType::json ? void(json += *text) : append_json_text(*text, json);
  } else {
    const std::string_view quote = std::holds_alternative<Blob>(value) ? "\"" : "";
    json += quote;
    append_cell(json, value, type, {});
    json += quote;
  }
}

}  // namespace

ValueReader::ValueReader(const ArrowVector& vector) : vector_(vector) {
  const std::string& format = vector.format;
  for (const ArrowVector& part : vector.dictionary.empty() ? vector.children : vector.dictionary) {
    parts_.emplace_back(part);
  }
  if (const std::optional<ScalarType> scalar = ScalarType::of(vector)) {
    scalar_ = *scalar;
    shape_ = parts_.empty() ? Shape::scalar : Shape::dictionary;
  } else if (format == "n") {
    shape_ = Shape::null;
  } else if (format == "+r") {
    shape_ = Shape::runs;
  } else if (format == "+s") {
    shape_ = Shape::record;
  } else if (format.starts_with('+') && !format.starts_with("+u")) {
    shape_ = Shape::list;
    list_size_ = format.starts_with("+w:") ? std::stoi(format.substr(3)) : 0;
  }
  const auto* const layout = std::find(std::begin(geoarrow_layouts), std::end(geoarrow_layouts),
                                       vector.metadata_at(ArrowVector::extension_key));
  if (layout != std::end(geoarrow_layouts) && (shape_ == Shape::list || shape_ == Shape::record)) {
    geometry_ = layout - std::begin(geoarrow_layouts) + 1;
  }
}

FieldType ValueReader::type() const {
  if (shape_ == Shape::dictionary || shape_ == Shape::runs) {
    return parts_.back().type();
  }
  if (shape_ == Shape::list || shape_ == Shape::record) {
    return geometry_ != 0 ? FieldType::binary : FieldType::json;
  }
  return scalar_.type;
}

bool ValueReader::spells() const {
  const bool looks_up = shape_ == Shape::dictionary || shape_ == Shape::runs;
  return looks_up ? parts_.back().spells()
                  : scalar_.spells || shape_ == Shape::list || shape_ == Shape::record;
}

Value ValueReader::at(std::int64_t row, std::string& buffer) const {
  if (shape_ == Shape::unknown) {
    throw std::invalid_argument(fmt::format("column {} has an Arrow type that cannot be read ({})",
                                            excerpt(vector_.name), vector_.format));
  }
  if (shape_ == Shape::null || (shape_ != Shape::runs && vector_.is_null(row))) {
    return {};
  }
  buffer.clear();
  if (shape_ == Shape::scalar) {
    return scalar_.read(scalar_, vector_, row, buffer);
  }
  if (shape_ == Shape::dictionary || shape_ == Shape::runs) {
    return parts_.back().at(looked_up(row), buffer);
  }
  if (geometry_ != 0) {
    append_wkb(row, geometry_, buffer);
    return Blob{buffer};
  }
  append_json(row, buffer);
  return std::string_view(buffer);
}

std::int64_t ValueReader::looked_up(std::int64_t row) const {
  std::string unused;
  if (shape_ == Shape::dictionary) {
    return std::get<std::int64_t>(scalar_.read(scalar_, vector_, row, unused));
  }
  const ValueReader& ends = parts_.front();
  std::int64_t first = 0;
  for (std::int64_t last = ends.vector_.length; first < last;) {
    const std::int64_t middle = (first + last) / 2;
    const bool before = std::get<std::int64_t>(ends.at(middle, unused)) <= vector_.offset + row;
    (before ? first : last) = before ? middle + 1 : middle;
  }
  return first;
}

std::pair<std::int64_t, std::int64_t> ValueReader::items_of(std::int64_t row) const {
  if (vector_.format.starts_with("+w")) {
    return {(vector_.offset + row) * list_size_, (vector_.offset + row + 1) * list_size_};
  }
  const auto entry = [&](std::size_t buffer, std::int64_t place) {
    return vector_.format.ends_with('L') ? vector_.values<std::int64_t>(buffer)[place]
                                         : vector_.values<std::int32_t>(buffer)[place];
  };
  const bool has_sizes = vector_.format.starts_with("+v");
  return {entry(1, row), has_sizes ? entry(1, row) + entry(2, row) : entry(1, row + 1)};
}

void ValueReader::append_json(std::int64_t row, std::string& json) const {
  std::string buffer;
  const bool is_map = vector_.format == "+m";
  const bool is_object = is_map || shape_ == Shape::record;
  json += is_object ? '{' : '[';
  const std::size_t start = json.size();
  const auto add = [&](std::string_view key, const ValueReader& part, std::int64_t item) {
    json += json.size() > start ? "," : "";
    if (is_object) {
      append_json_text(key, json);
      json += ':';
    }
    append_json_value(part.at(item, buffer), part.type(), json);
  };
  if (shape_ == Shape::record) {
    for (const ValueReader& part : parts_) {
      add(part.vector_.name, part, vector_.offset + row);
    }
  }
  const auto [first, last] = shape_ == Shape::list ? items_of(row) : std::pair(row, row);
  for (std::int64_t item = first; item < last; ++item) {
    const ValueReader& items = parts_.front();
    if (is_map) {
      const std::int64_t entry = items.vector_.offset + item;
      const Value key = items.parts_.front().at(entry, buffer);
      std::string name;
      const auto* const text = std::get_if<std::string_view>(&key);
      text ? void(name = *text) : append_cell(name, key, items.parts_.front().type(), {});
      add(name, items.parts_.back(), entry);
    } else {
      add({}, items, item);
    }
  }
  json += is_object ? '}' : ']';
}

std::uint32_t ValueReader::dimensions() const {
  if (parts_.empty()) {
    throw std::invalid_argument("its geometry is not laid out as GeoArrow prescribes");
  }
  if (!is_vertex()) {
    return parts_.front().dimensions();
  }
  const std::int64_t axes = list_size_ > 0 ? list_size_ : std::ssize(parts_);
  if (axes == 3) {
    return parts_.back().vector_.name.ends_with('m') ? 2000 : 1000;
  }
  return axes == 4 ? 3000 : 0;
}

void ValueReader::append_vertex(std::int64_t row, std::string& wkb) const {
  std::string unused;
  const std::int64_t place = vector_.offset + row;
  for (std::int64_t axis = 0; axis < (list_size_ > 0 ? list_size_ : std::ssize(parts_)); ++axis) {
    const Value value = list_size_ > 0 ? parts_.front().at(place * list_size_ + axis, unused)
                                       : parts_[axis].at(place, unused);
    const auto* const integer = std::get_if<std::int64_t>(&value);
    const auto* const real = std::get_if<double>(&value);
    const double other = integer ? static_cast<double>(*integer) : NAN;
    append_bytes(wkb, real ? *real : other);
  }
}

// A type of 0 is a ring or a vertex, which have no header.
void ValueReader::append_wkb(std::int64_t row, std::uint32_t type, std::string& wkb) const {
  if (type != 0) {
    wkb += '\1';
    append_bytes(wkb, type + dimensions());
  }
  if (is_vertex()) {
    append_vertex(row, wkb);
    return;
  }
  const auto [first, last] = items_of(row);
  append_bytes<std::uint32_t>(wkb, last - first);
  for (std::int64_t item = first; item < last; ++item) {
    parts_.front().append_wkb(item, type >= first_multiple_type ? type - 3 : 0, wkb);
  }
}

}  // namespace vorojoin
