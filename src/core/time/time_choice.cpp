#include "core/time/time_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/base/error.hpp"
#include "core/columns/coordinate_text.hpp"
#include "core/columns/location_choice.hpp"
#include "core/table/time_text.hpp"

namespace vorojoin {
namespace {

/// Each unit is taken for the counts that it puts between 1973 and 5138, and seconds for any less.
constexpr double earliest_likely_second = 1e8;

std::int64_t units_per_second(double count) {
  std::int64_t per_second = 1;
  while (per_second < 1'000'000'000 &&
         std::abs(count) >= 1000 * earliest_likely_second * static_cast<double>(per_second)) {
    per_second *= 1000;
  }
  return per_second;
}

std::string_view name_of_unit(std::int64_t per_second) {
  return per_second == 1           ? "seconds"
         : per_second == 1000      ? "milliseconds"
         : per_second == 1'000'000 ? "microseconds"
                                   : "nanoseconds";
}

/// Only then are numbers taken for times unasked.
bool is_named_like_time(std::string_view name) {
  const std::string text = lower_case(trimmed(name));
  const auto has = [&](std::string_view word) { return text.find(word) != std::string::npos; };
  return has("time") || has("date") || has("epoch") || has("unix") || text == "t" || text == "ts" ||
         text == "tst" || text == "utc" || text.ends_with("_ts") || text.ends_with("_at");
}

/// Google's exports give a fix its own time, and those of its upload or its segment.
bool is_a_fix_time(std::string_view name) { return name == "time" || name == "timestamp"; }
bool accompanies_a_fix(std::string_view name) {
  return name == "serverTimestamp" || name == "deviceTimestamp" || name == "startTime" ||
         name == "endTime";
}

template <class Test>
void keep_if_any(std::vector<TimeColumns>& candidates, Test test) {
  if (std::ranges::any_of(candidates, test)) {
    std::erase_if(candidates, std::not_fn(test));
  }
}

}  // namespace

std::string time_format_options(std::string_view example,
                                std::initializer_list<std::string_view> orders) {
  const std::size_t mark = example.find_first_of("/.-");
  const char sign = mark == std::string_view::npos ? '/' : example[mark];
  const auto colons = std::ranges::count(example, ':');
  const bool has_halves = lower_case(example).ends_with('m');
  const std::string clock = fmt::format(" %{}:%M{}{}", has_halves ? 'I' : 'H',
                                        colons > 1 ? ":%S" : "", has_halves ? " %p" : "");
  std::vector<std::string> options;
  for (const std::string_view order : orders) {
    options.push_back(fmt::format("--time-format '%{1}{0}%{2}{0}%{3}{4}'", sign, order[0], order[1],
                                  order[2], colons > 0 ? clock : ""));
  }
  return fmt::format("give {}", fmt::join(options, " or "));
}

TimeRequest TimeRequest::parse(const std::optional<std::string>& columns,
                               const std::optional<std::string>& format,
                               const std::optional<std::string>& zone) {
  TimeRequest request{columns.value_or(""),
                      format ? std::optional(TimeFormat(*format)) : std::nullopt,
                      zone ? LocalClock::named(*zone) : LocalClock()};
  if (request.format && request.format->skips_zone_name() && !zone) {
    throw UsageError("%Z in --time-format passes over the zone's name, so it needs --timezone");
  }
  return request;
}

std::vector<std::string> TimeRequest::column_names() const {
  const std::size_t comma = columns.find(',');
  return {columns, columns.substr(0, comma), columns.substr(comma + 1)};
}

std::vector<std::size_t> fields_that_may_be_time(const std::vector<Field>& fields) {
  const bool some_have_the_type =
      std::ranges::count(fields, FieldType::date_time, &Field::type) > 0;
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const FieldType type = fields[i].type;
    if (type == FieldType::date_time || type == FieldType::date || type == FieldType::time ||
        is_named_like_time(fields[i].name) || (type == FieldType::text && !some_have_the_type)) {
      found.push_back(i);
    }
  }
  return found;
}

TimeColumns TimeChooser::choose(const std::string& file, Notices& notices) const {
  TimeColumns columns = request_.columns.empty() ? detected(file, notices) : requested(file);
  refuse_doubtful_year(columns, file);
  refuse_doubtful_count(columns, file);
  if (columns.per_second > 0) {
    const bool early = std::abs(usual_number(columns.column).value_or(0)) < earliest_likely_second;
    notices.note(file, fmt::format("read {} as Unix {}{}", excerpt(fields_[columns.column].name),
                                   name_of_unit(columns.per_second),
                                   early ? ", which puts it around 1970" : ""));
  }
  return columns;
}

std::optional<TimeColumns> TimeChooser::spelt_in(std::size_t column) const {
  TimeColumns columns = columns_of(column);
  const FieldType type = fields_[column].type;
  if (columns.format && !is_mostly_times(columns)) {
    columns.format.reset();
  }
  const bool holds_times = type == FieldType::date_time || type == FieldType::date ||
                           (!usual_number(column) && is_mostly_times(columns));
  return holds_times ? std::optional(columns) : std::nullopt;
}

TimeColumns TimeChooser::requested(const std::string& file) const {
  const auto find = [&](const std::string& name) {
    return column_wanted(sample_.names, name, "--time", file);
  };
  const std::vector<std::string> names = request_.column_names();
  const bool is_split = names[1] != names[0] && !column_named(sample_.names, names[0]);
  const std::size_t first = find(names[is_split ? 1 : 0]);
  TimeColumns columns = is_split ? columns_of(first, find(names[2])) : columns_of(first);
  if (const auto values = sample_.values(first); !values.empty() && times_in(columns) == 0) {
    throw Error(
        file,
        fmt::format("{} in column {} is not read as a time{}", excerpt(values.front()),
                    excerpt(sample_.names[first]), columns.format ? " by that --time-format" : ""),
        "state its spelling with --time-format, as in '%d/%m/%Y %H:%M', or name a date and "
        "a time of day with --time DATECOL,TIMECOL");
  }
  return columns;
}

TimeColumns TimeChooser::detected(const std::string& file, Notices& notices) const {
  std::vector<TimeColumns> found = candidates();
  if (found.empty() && sample_.rows.empty() && !fields_.empty()) {
    return {};  // Any column will do for no rows.
  }
  if (found.empty()) {
    for (std::size_t column = 0; column < fields_.size(); ++column) {
      if (is_named_like_time(fields_[column].name)) {
        refuse_doubtful_count(columns_of(column), file);
      }
    }
    throw Error(file, "no column of date-times was recognised among " + listed(sample_.names, 20),
                "name it with --time, and state an unusual spelling with --time-format");
  }
  if (found.size() > 1) {
    std::vector<std::string> options;
    for (const TimeColumns& each : std::span(found).first(std::min<std::size_t>(found.size(), 6))) {
      options.push_back("--time " + shell_word(option_value(each)));
    }
    throw Error(file, "several columns could be the time",
                fmt::format("choose with {}", fmt::join(options, " or ")));
  }
  notices.note(file, fmt::format("took {} for the time; --time chooses another",
                                 excerpt(option_value(found.front()))));
  return found.front();
}

std::vector<TimeColumns> TimeChooser::candidates() const {
  const std::vector<std::size_t> likely = fields_that_may_be_time(fields_);
  std::vector<TimeColumns> date_times;
  std::vector<TimeColumns> dates;
  for (const std::size_t column : likely) {
    const TimeColumns columns = columns_of(column);
    const std::optional<double> number = usual_number(column);
    const bool is_likely =
        !number ||
        (is_named_like_time(fields_[column].name) &&
         (columns.per_second == 0 || columns.format || *number >= earliest_likely_second));
    if (is_likely && is_mostly_times(columns)) {
      (columns.only_dates ? dates : date_times).push_back(columns);
    }
  }
  std::vector<TimeColumns> split;
  for (const std::size_t date : likely) {
    const bool is_date = std::ranges::count(dates, date, &TimeColumns::column) > 0 ||
                         (request_.format && date_times.empty()) || has_only_midnights(date);
    for (std::size_t i = 0; i < likely.size() && is_date; ++i) {
      const bool may_be_clock =
          !usual_number(likely[i]) || is_named_like_time(fields_[likely[i]].name);
      if (const TimeColumns both = columns_of(date, likely[i]);
          may_be_clock && is_mostly_times(both)) {
        split.push_back(both);
        std::erase_if(date_times, [&](const TimeColumns& each) { return each.column == date; });
      }
    }
  }
  keep_if_any(date_times, [&](const TimeColumns& each) {
    return fields_[each.column].type == FieldType::date_time;
  });
  if (std::ranges::any_of(
          date_times, [&](const auto& each) { return is_a_fix_time(fields_[each.column].name); })) {
    std::erase_if(date_times,
                  [&](const auto& each) { return accompanies_a_fix(fields_[each.column].name); });
  }
  return !date_times.empty() ? date_times : !split.empty() ? split : dates;
}

bool TimeChooser::has_only_midnights(std::size_t column) const {
  const std::vector<std::string_view> values = sample_.values(column);
  return !values.empty() && std::ranges::all_of(values, [](std::string_view text) {
    const SpeltTime time = parse_spelt_time(text);
    return time.has_time_of_day && std::ranges::max(time.microseconds) % microseconds_per_day == 0;
  });
}

// As days, these are the years 1982 to 2050. As seconds, they are a morning.
void TimeChooser::refuse_doubtful_count(const TimeColumns& columns, const std::string& file) const {
  const std::vector<std::string_view> values = sample_.values(columns.column);
  const auto has_long_fraction = [](std::string_view text) {
    return text.find_first_of(".,") < text.size() - std::min<std::size_t>(text.size(), 4);
  };
  const double usual = usual_number(columns.column).value_or(0);
  if (!columns.format && usual >= 30'000 && usual < 55'000 &&
      std::ranges::any_of(values, has_long_fraction)) {
    throw Error(file,
                fmt::format("{} in column {} may count days, as a spreadsheet does, or seconds",
                            excerpt(values.front()), excerpt(sample_.names[columns.column])),
                "give --time-format 'excel' or --time-format '%s'");
  }
}

// Hyphens are as usual with the year first as with the year last.
void TimeChooser::refuse_doubtful_year(const TimeColumns& columns, const std::string& file) const {
  const std::vector<std::string_view> values = sample_.values(columns.column);
  const auto may_start_with_year = [](std::string_view text) {
    return text.size() >= 8 && text[2] == '-' && text[5] == '-' &&
           (text.size() == 8 || text[8] == ' ' || text[8] == 'T') &&
           parse_spelt_time("20" + std::string(text)).exists();
  };
  if (!columns.format && !values.empty() && std::ranges::all_of(values, may_start_with_year)) {
    const std::string clock =
        columns.time_of_day ? " " + std::string(sample_.cell(0, *columns.time_of_day)) : "";
    throw Error(file,
                fmt::format("column {} does not show whether {} has the year first or last",
                            excerpt(sample_.names[columns.column]), excerpt(values.front())),
                time_format_options(std::string(values.front()) + clock, {"ymd", "dmy", "mdy"}));
  }
}

TimeColumns TimeChooser::columns_of(std::size_t column,
                                    std::optional<std::size_t> time_of_day) const {
  TimeColumns columns{.column = column, .time_of_day = time_of_day, .decimal_mark = decimal_mark_};
  if (const FieldType type = fields_[column].type;
      type != FieldType::date_time && type != FieldType::date) {
    columns.format = request_.format;
  }
  if (columns.format && !time_of_day) {
    columns.per_second = columns.format->counts_seconds() ? 1 : 0;
    columns.counts_days = columns.format->counts_days();
  }
  // 20240131 and 20240131120000 are dates. As counts they would lie in 1970 and in 2611.
  if (const std::optional<double> number = usual_number(column);
      number && !time_of_day && !columns.format && !is_mostly_times(columns)) {
    columns.per_second = units_per_second(*number);
  }
  TimeReader reader(columns);
  columns.only_dates = fields_[column].type != FieldType::date_time && !time_of_day;
  for (std::size_t row = 0; row < sample_.rows.size() && columns.only_dates; ++row) {
    const auto time = reader.read([&](std::size_t each) { return sample_.cell(row, each); });
    columns.only_dates = !time.exists() || !time.has_time_of_day;
  }
  return columns;
}

std::optional<double> TimeChooser::usual_number(std::size_t column) const {
  const std::vector<std::string_view> values = sample_.values(column);
  std::vector<double> numbers;
  for (const std::string_view text : values) {
    const std::optional<double> number = parse_plain_number(text);
    if (const auto own = number ? number : parse_plain_number(text, decimal_mark_)) {
      numbers.push_back(*own);
    }
  }
  if (2 * numbers.size() <= values.size()) {
    return {};
  }
  std::erase(numbers, 0);  // A device's word for none.
  std::ranges::sort(numbers);
  return numbers.empty() ? 0 : numbers[numbers.size() / 2];
}

std::size_t TimeChooser::times_in(const TimeColumns& columns) const {
  TimeReader reader(columns);
  std::size_t times = 0;
  for (std::size_t row = 0; row < sample_.rows.size(); ++row) {
    times +=
        reader.read([&](std::size_t column) { return sample_.cell(row, column); }).exists() ? 1 : 0;
  }
  return times;
}

bool TimeChooser::is_mostly_times(const TimeColumns& columns) const {
  const std::size_t times = times_in(columns);
  return times > 0 && 2 * times >= sample_.values(columns.column).size();
}

std::string TimeChooser::option_value(const TimeColumns& columns) const {
  return sample_.names[columns.column] +
         (columns.time_of_day ? "," + sample_.names[*columns.time_of_day] : "");
}

}  // namespace vorojoin
