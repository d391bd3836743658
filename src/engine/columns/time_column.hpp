#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "core/time/time_choice.hpp"
#include "engine/match/named_rows.hpp"
#include "engine/match/scene.hpp"

namespace vorojoin {

/// The times of a run's rows. Any row may be the one that shows whether days or months come first,
/// so a batch is read both ways, and its user holds it back while that is in doubt.
class TimeColumn {
 public:
  static constexpr std::int64_t none = SpeltTime::none;
  static_assert(none == CountedTimes::none);

  /// What cells showed.
  struct Evidence {
    /// By DayOrder: the first that can be read in no other way.
    std::array<std::string, 2> proofs;
    /// The first that means another day in each order.
    std::string doubtful;
    bool with_offset = false;
    bool without_offset = false;
    bool with_time_of_day = false;
    /// By DayOrder: local times that came twice or never.
    std::array<std::uint64_t, 2> at_clock_change{};
  };

  struct Batch {
    /// By DayOrder, each row's microseconds since 1970, or `none`. The second is empty if equal.
    std::array<std::vector<std::int64_t>, 2> times;
    std::vector<std::uint32_t> unusable;
    Evidence evidence;
  };

  /// What becomes of a row with no usable time.
  enum class Unusable : std::uint8_t { skips_cell, leaves_row_out, is_error };

  /// `file` and `name` are for messages.
  TimeColumn(TimeColumns columns, LocalClock clock, Unusable unusable, std::string file,
             std::string name);

  /// The time that each row needs, as requested or found. Throws Error.
  static TimeColumn of_rows(const Scene& scene, const TimeRequest& request,
                            const TableSample& sample, bool strict);

  const TimeColumns& columns() const { return columns_; }
  const LocalClock& clock() const { return clock_; }

  /// Thread-safe.
  Batch read(Rows& rows) const;
  /// In input order. Throws Error.
  void add(const PointBatch& source, const Batch& batch);
  bool in_doubt() const { return !seen_.doubtful.empty() && !order(); }
  /// Which of a batch's times hold, once it has been added and there is no doubt.
  DayOrder reading_of(const Batch& batch) const {
    return batch.times[month_first].empty() ? day_first : order().value_or(day_first);
  }
  /// After the last batch. Throws Error if doubt is left.
  void finish(Notices& notices) const;

  // These are for after that.

  std::uint64_t unusable_rows() const { return unusable_rows_.count(); }
  bool only_dates() const { return columns_.only_dates && !seen_.with_time_of_day; }
  /// For date-times that `append_text` writes.
  Field field(std::string name) const;
  /// `clock` is the caller's copy.
  void append_text(std::string& text, std::int64_t time, LocalClock& clock) const {
    clock.append_text(text, time, seen_.with_offset);
  }

 private:
  std::optional<DayOrder> order() const;
  std::int64_t instant_of_local(std::int64_t local, LocalClock& clock, std::uint64_t& odd) const;
  Batch of_counts(CountedTimes counts) const;
  void keep_both_readings(const SpeltTime& time, std::size_t row, Rows& rows, Batch& batch) const;
  [[noreturn]] void refuse_doubt(std::string_view cause) const;

  TimeColumns columns_;
  LocalClock clock_;
  Unusable unusable_;
  std::string file_;
  std::string name_;
  Evidence seen_;
  NamedRows unusable_rows_;
  std::uint64_t rows_in_doubt_ = 0;
};

}  // namespace vorojoin
