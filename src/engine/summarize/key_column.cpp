#include "engine/summarize/key_column.hpp"

#include <algorithm>
#include <tuple>

#include "core/columns/coordinate_text.hpp"

namespace vorojoin {
namespace {

/// Null unless the value is text or a blob.
std::string_view* bytes_of(Value& value) {
  auto* const blob = std::get_if<Blob>(&value);
  return blob ? &blob->bytes : std::get_if<std::string_view>(&value);
}

bool is_missing(const Value& value) {
  const auto* const real = std::get_if<double>(&value);
  return value == Value() || value == Value(std::string_view()) ||
         (real != nullptr && std::isnan(*real));
}

/// The number as a double, then exactly if it is an integer, then the bytes.
using SortKey = std::tuple<double, std::int64_t, std::string_view>;

SortKey sort_key(Value value, char decimal_mark) {
  if (const std::string_view* bytes = bytes_of(value)) {
    return {parse_plain_number(*bytes, decimal_mark).value_or(INFINITY), 0, *bytes};
  }
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    return {static_cast<double>(*integer), *integer, {}};
  }
  return {std::get<double>(value), 0, {}};
}

}  // namespace

std::size_t Dictionary::Hash::operator()(const Value& value) const {
  Value copy = value;
  if (const std::string_view* bytes = bytes_of(copy)) {
    return std::hash<std::string_view>()(*bytes);
  }
  const auto* const real = std::get_if<double>(&value);
  return real ? std::hash<double>()(*real) : std::get<std::int64_t>(value);
}

std::uint32_t Dictionary::key_of(const Value& value) {
  if (is_missing(value)) {
    return null;
  }
  if (const auto known = keys_.find(value); known != keys_.end()) {
    return known->second;
  }
  values_.push_back(kept(value));
  return keys_[values_.back()] = values_.size() - 1;
}

Value Dictionary::kept(Value value) {
  if (std::string_view* bytes = bytes_of(value)) {
    *bytes = bytes_.emplace_back(*bytes);
  }
  return value;
}

KeyColumn::Batch KeyColumn::read(Rows& rows, std::span<const Hit> hits) const {
  Batch batch;
  batch.keys.reserve(hits.size());
  std::uint32_t key = Dictionary::null;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    if (i == 0 || hits[i].row != hits[i - 1].row) {
      // Neighbouring rows often have the same value.
      if (const Value value = rows.cell(hits[i].row, column_);
          value != batch.dictionary.values()[key]) {
        key = batch.dictionary.key_of(value);
      }
      batch.empty += static_cast<int>(key == Dictionary::null);
    }
    batch.keys.push_back(key);
  }
  return batch;
}

void KeyColumn::adopt(Batch& batch) {
  std::vector<std::uint32_t> adopted;
  for (const Value& value : batch.dictionary.values()) {
    adopted.push_back(dictionary_.key_of(value));
  }
  for (std::uint32_t& key : batch.keys) {
    key = adopted[key];
  }
}

std::vector<std::uint32_t> KeyColumn::ranks() const {
  const std::size_t size = dictionary_.values().size();
  std::vector<std::pair<SortKey, std::uint32_t>> sorted;
  for (std::uint32_t key = Dictionary::null + 1; key < size; ++key) {
    sorted.emplace_back(sort_key(value(key), decimal_mark_), key);
  }
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::uint32_t> ranks(size, sorted.size());
  for (std::uint32_t rank = 0; rank < sorted.size(); ++rank) {
    ranks[sorted[rank].second] = rank;
  }
  return ranks;
}

}  // namespace vorojoin
