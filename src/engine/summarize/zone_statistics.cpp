#include "engine/summarize/zone_statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/location_choice.hpp"
#include "core/geometry/zone_set.hpp"

namespace vorojoin {
namespace {

std::size_t find_column(const RowSchema& schema, const std::string& wanted, const std::string& path,
                        std::string_view option) {
  std::vector<std::string> names;
  for (const Field& field : schema.fields) {
    names.push_back(field.name);
  }
  const std::optional<std::size_t> column = column_meant(names, wanted);
  if (!column) {
    throw Error(path, "it has no column " + excerpt(wanted),
                names.empty() ? fmt::format("leave out {}", option)
                              : fmt::format("give {} one of {}", option, listed(names)));
  }
  return *column;
}

std::uint64_t paired(std::uint32_t a, std::uint32_t b) { return std::uint64_t{a} << 32U | b; }

}  // namespace

ZoneStatistics::ZoneStatistics(const PointLayer& points, const std::string& path,
                               std::uint32_t zones, std::span<const Statistic> statistics,
                               const std::optional<std::string>& by)
    : zone_count_(zones) {
  const std::vector<Field>& own = points.schema.fields;
  if (by) {
    const std::size_t column = find_column(points.schema, *by, path, "--by");
    by_ = column;
    keys_.try_emplace(column, column, points.decimal_mark);
    fields_.push_back(own[column]);
  } else {
    for (const std::uint32_t zone : IndexRange{0, zones}) {
      groups_.push_back({zone});
    }
  }
  fields_.push_back({"count", FieldType::int64});
  for (const auto& [function, name] : statistics) {
    const std::size_t column = find_column(points.schema, name, path, "--stat");
    measures_.push_back({function, column});
    fields_.push_back({fmt::format("{}_{}", trimmed(own[column].name),
                                   Statistic::function_names[static_cast<int>(function)]),
                       FieldType::int64});
    if (function == Statistic::Function::distinct) {
      keys_.try_emplace(column, column, points.decimal_mark);
      distinct_.try_emplace(column);
    } else {
      numbers_.try_emplace(column, column, own[column], points.decimal_mark);
    }
  }
}

ZoneStatistics::Batch ZoneStatistics::read(Rows& rows, std::vector<Hit> hits) const {
  Batch batch{std::move(hits)};
  for (const auto& [column, numbers] : numbers_) {
    batch.numbers.emplace(column, numbers.read(rows, batch.hits));
  }
  for (const auto& [column, keys] : keys_) {
    batch.keys.emplace(column, keys.read(rows, batch.hits));
  }
  return batch;
}

void ZoneStatistics::add(Batch& batch) {
  for (auto& [column, keys] : keys_) {
    keys.adopt(batch.keys.at(column));
  }
  find_groups(batch);
  for (const std::uint32_t group : group_of_hit_) {
    ++groups_[group].count;
  }
  for (auto& [column, numbers] : numbers_) {
    numbers.add(batch.numbers.at(column), group_of_hit_, groups_.size());
  }
  for (auto& [column, distinct] : distinct_) {
    add_distinct(batch.keys.at(column), distinct);
  }
}

void ZoneStatistics::find_groups(const Batch& batch) {
  group_of_hit_.resize(batch.hits.size());
  if (!by_) {
    std::transform(batch.hits.begin(), batch.hits.end(), group_of_hit_.begin(),
                   [](Hit hit) { return hit.zone; });
    return;
  }
  const std::vector<std::uint32_t>& keys = batch.keys.at(*by_).keys;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::uint32_t zone = batch.hits[i].zone;
    const auto [entry, is_new] = group_of_pair_.try_emplace(paired(zone, keys[i]), groups_.size());
    if (is_new) {
      groups_.push_back({zone, keys[i]});
    }
    group_of_hit_[i] = entry->second;
  }
}

void ZoneStatistics::add_distinct(const KeyColumn::Batch& batch, DistinctValues& distinct) const {
  distinct.counts.resize(groups_.size());
  distinct.empty += batch.empty;
  for (std::size_t i = 0; i < batch.keys.size(); ++i) {
    if (batch.keys[i] != Dictionary::null &&
        distinct.seen.insert(paired(group_of_hit_[i], batch.keys[i])).second) {
      ++distinct.counts[group_of_hit_[i]];
    }
  }
}

void ZoneStatistics::order_rows() {
  std::vector<bool> has_group(zone_count_);
  for (const Group& group : groups_) {
    has_group[group.zone] = true;
  }
  for (const std::uint32_t zone : IndexRange{0, zone_count_}) {
    if (!has_group[zone]) {
      groups_.push_back({zone});
    }
  }
  group_of_row_.resize(groups_.size());
  std::iota(group_of_row_.begin(), group_of_row_.end(), 0);
  if (by_) {
    const std::vector<std::uint32_t> ranks = keys_.at(*by_).ranks();
    const auto place = [&](std::uint32_t group) {
      return paired(groups_[group].zone, ranks[groups_[group].key]);
    };
    std::sort(group_of_row_.begin(), group_of_row_.end(),
              [&](std::uint32_t a, std::uint32_t b) { return place(a) < place(b); });
  }
  for (const std::uint32_t group : group_of_row_) {
    zone_of_row_.push_back(groups_[group].zone);
  }
}

SkippedCells ZoneStatistics::finish(Notices& notices) {
  order_rows();
  SkippedCells skipped;
  for (const auto& [column, numbers] : numbers_) {
    bool as_reals = false;
    for (std::size_t i = 0; i < measures_.size(); ++i) {
      const Statistic::Function function = measures_[i].function;
      if (measures_[i].column == column && function != Statistic::Function::distinct) {
        const FieldType type = fields_[first_statistic() + i].type = numbers.type_of(function);
        as_reals = as_reals || (type != FieldType::int64 && function != Statistic::Function::mean);
      }
    }
    numbers.tell(notices, as_reals);
    skipped.empty += numbers.odd().empty;
    skipped.not_numeric += numbers.odd().not_numbers.count;
  }
  for (auto& [column, distinct] : distinct_) {
    distinct.counts.resize(groups_.size());
    skipped.empty += numbers_.contains(column) ? 0 : distinct.empty;
  }
  return skipped;
}

Value ZoneStatistics::at(std::size_t row, std::size_t column) const {
  const std::uint32_t group = group_of_row_[row];
  if (by_ && column == 0) {
    return keys_.at(*by_).value(groups_[group].key);
  }
  if (column < first_statistic()) {
    return static_cast<std::int64_t>(groups_[group].count);
  }
  const Measure& measure = measures_[column - first_statistic()];
  if (measure.function == Statistic::Function::distinct) {
    return distinct_.at(measure.column).counts[group];
  }
  return numbers_.at(measure.column).result(group, measure.function, fields_[column].type);
}

}  // namespace vorojoin
