#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "core/table/point_source.hpp"
#include "engine/summarize/key_column.hpp"
#include "engine/summarize/number_column.hpp"

namespace vorojoin {

/// Cells of matched points that a statistic passed over.
struct SkippedCells {
  std::uint64_t empty = 0;
  std::uint64_t not_numeric = 0;
};

/// The count and the statistics of each group: a zone or, with --by, a zone and a value.
class ZoneStatistics final : public Cells {
 public:
  /// The cells that a batch adds.
  struct Batch {
    std::vector<Hit> hits;
    std::map<std::size_t, NumberColumn::Batch> numbers;
    std::map<std::size_t, KeyColumn::Batch> keys;
  };

  struct Group {
    std::uint32_t zone;
    std::uint32_t key = Dictionary::null;
    std::uint64_t count = 0;
  };

  /// Throws Error, which names `path`, if the points lack a column.
  ZoneStatistics(const PointLayer& points, const std::string& path, std::uint32_t zones,
                 std::span<const Statistic> statistics, const std::optional<std::string>& by);

  /// Thread-safe.
  Batch read(Rows& rows, std::vector<Hit> hits) const;
  /// In input order.
  void add(Batch& batch);
  /// Settles the order of the rows and the types of the columns. Call it after the last batch.
  SkippedCells finish(Notices& notices);

  /// The value of --by if there is one, the count, then the statistics.
  const std::vector<Field>& fields() const { return fields_; }
  /// The zone of each row. Every zone has a row, and they are in layer order.
  const std::vector<std::uint32_t>& zones() const { return zone_of_row_; }
  std::size_t rows() const override { return zone_of_row_.size(); }
  Value at(std::size_t row, std::size_t column) const override;

 private:
  /// A statistic whose column has been found.
  struct Measure {
    Statistic::Function function;
    std::size_t column;
  };

  struct DistinctValues {
    /// Each pair of a group and a key.
    std::unordered_set<std::uint64_t> seen;
    std::vector<std::int64_t> counts;
    std::uint64_t empty = 0;
  };

  void find_groups(const Batch& batch);
  void add_distinct(const KeyColumn::Batch& batch, DistinctValues& distinct) const;
  void order_rows();
  std::size_t first_statistic() const { return fields_.size() - measures_.size(); }

  std::uint32_t zone_count_;
  std::optional<std::size_t> by_;
  std::vector<Measure> measures_;
  std::vector<Field> fields_;
  /// These three are by column of the points.
  std::map<std::size_t, NumberColumn> numbers_;
  std::map<std::size_t, KeyColumn> keys_;
  std::map<std::size_t, DistinctValues> distinct_;

  std::vector<Group> groups_;
  std::unordered_map<std::uint64_t, std::uint32_t> group_of_pair_;
  std::vector<std::uint32_t> group_of_hit_;
  std::vector<std::uint32_t> group_of_row_;
  std::vector<std::uint32_t> zone_of_row_;
};

}  // namespace vorojoin
