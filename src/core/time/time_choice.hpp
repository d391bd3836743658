#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "core/columns/table_sample.hpp"
#include "core/time/local_clock.hpp"
#include "core/time/time_reader.hpp"

namespace vorojoin {

/// The options --time, --time-format and --timezone.
struct TimeRequest {
  /// "COL" or "DATECOL,TIMECOL"; empty where the time is to be found.
  std::string columns;
  std::optional<TimeFormat> format;
  LocalClock clock;

  /// Each is absent if it was not given. Throws UsageError.
  static TimeRequest parse(const std::optional<std::string>& columns,
                           const std::optional<std::string>& format,
                           const std::optional<std::string>& zone);
  /// What `columns` may name.
  std::vector<std::string> column_names() const;
};

/// Finds times among the first rows of a table. What it is given must outlive it.
class TimeChooser {
 public:
  TimeChooser(const std::vector<Field>& fields, const TableSample& sample,
              const TimeRequest& request, char decimal_mark)
      : fields_(fields), sample_(sample), request_(request), decimal_mark_(decimal_mark) {}

  /// The requested columns, or else the only ones that can be the time. Throws an Error that names
  /// `file` where there are none, or several.
  TimeColumns choose(const std::string& file, Notices& notices) const;
  /// Absent unless the column holds dates or date-times, and not numbers.
  std::optional<TimeColumns> spelt_in(std::size_t column) const;

 private:
  TimeColumns requested(const std::string& file) const;
  TimeColumns detected(const std::string& file, Notices& notices) const;
  /// Date-times, or else dates with their times of day, or else dates.
  std::vector<TimeColumns> candidates() const;
  TimeColumns columns_of(std::size_t column, std::optional<std::size_t> time_of_day = {}) const;
  /// The median of its values, if most are numbers.
  std::optional<double> usual_number(std::size_t column) const;
  bool has_only_midnights(std::size_t column) const;
  void refuse_doubtful_year(const TimeColumns& columns, const std::string& file) const;
  void refuse_doubtful_count(const TimeColumns& columns, const std::string& file) const;
  std::size_t times_in(const TimeColumns& columns) const;
  bool is_mostly_times(const TimeColumns& columns) const;
  std::string option_value(const TimeColumns& columns) const;

  const std::vector<Field>& fields_;
  const TableSample& sample_;
  const TimeRequest& request_;
  char decimal_mark_;
};

/// A remedy that offers a --time-format for each order of codes, such as "dmY".
std::string time_format_options(std::string_view example,
                                std::initializer_list<std::string_view> orders);

/// The others need not be read for finding the time.
std::vector<std::size_t> fields_that_may_be_time(const std::vector<Field>& fields);

}  // namespace vorojoin
