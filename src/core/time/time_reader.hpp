#pragma once

#include <optional>
#include <string>

#include "core/table/value.hpp"
#include "core/time/time_spelling.hpp"

namespace vorojoin {

/// A --time-format.
class TimeFormat {
 public:
  /// From strptime's codes, or "excel". Throws UsageError.
  explicit TimeFormat(const std::string& codes);

  bool counts_seconds() const { return codes_ == "%s"; }
  bool counts_days() const { return codes_ == "excel"; }
  /// The name of a zone is passed over, so --timezone must say what it is.
  bool skips_zone_name() const { return codes_.find("%Z") != std::string::npos; }
  SpeltTime parse(const std::string& text, SpellingMemory& memory) const;

 private:
  /// As cctz has them.
  std::string codes_;
  bool has_offset_ = false;
  bool has_time_of_day_ = false;
  /// If the codes start with the day or the month. Then other spellings are read in that order too.
  std::optional<DayOrder> order_;
};

/// Where a table keeps a time, and in what form.
struct TimeColumns {
  std::size_t column = 0;
  /// Where `column` has only the date.
  std::optional<std::size_t> time_of_day;
  /// If its numbers count since 1970, how many are in a second.
  std::int64_t per_second = 0;
  /// Or else they count days, as spreadsheets do.
  bool counts_days = false;
  std::optional<TimeFormat> format;
  char decimal_mark = '.';
  /// Judging by the first rows.
  bool only_dates = false;
};

/// Turns cells into times. One thread at a time.
class TimeReader {
 public:
  /// `columns` must outlive it.
  explicit TimeReader(const TimeColumns& columns) : columns_(columns) {}

  /// `cell` gives a row's value in a column, valid until its next call.
  template <class Cell>
  SpeltTime read(Cell cell) {
    const Value first = cell(columns_.column);
    if (const auto* text = std::get_if<std::string_view>(&first); text && is_plain_) [[likely]] {
      return memory_.parse(*text);
    }
    if (columns_.per_second > 0 || columns_.counts_days) {
      return counted(first);
    }
    text_.clear();
    append(first);
    if (columns_.time_of_day) {
      append(cell(*columns_.time_of_day));
    }
    return spelt();
  }

 private:
  SpeltTime counted(const Value& value) const;
  void append(const Value& value);
  SpeltTime spelt();

  const TimeColumns& columns_;
  bool is_plain_ = !columns_.time_of_day && !columns_.format && columns_.per_second == 0 &&
                   !columns_.counts_days;
  std::string text_;
  SpellingMemory memory_;
};

}  // namespace vorojoin
