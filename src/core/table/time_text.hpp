#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/table/value.hpp"

namespace vorojoin {

// Between counts since 1970, or since midnight, and the ISO 8601 text of a Value. `per_second` is
// 1, 1000, a million or a billion.

void append_date(std::string& text, std::int64_t days);
void append_time(std::string& text, std::int64_t count, std::int64_t per_second);
void append_date_time(std::string& text, std::int64_t count, std::int64_t per_second, bool in_utc);
/// "PT90.5S"
void append_duration(std::string& text, std::int64_t count, std::int64_t per_second);

struct Moment {
  /// In UTC if the text has a zone.
  std::int64_t microseconds = 0;
  std::optional<int> offset_minutes;
};

/// A value of a date, time or date_time field. Absent unless it can be counted without loss.
std::optional<Moment> parse_moment(std::string_view text, FieldType type);

constexpr std::int64_t seconds_per_day = 86'400;
constexpr std::int64_t microseconds_per_second = 1'000'000;
constexpr std::int64_t microseconds_per_day = seconds_per_day * microseconds_per_second;

/// The greatest multiple of `step` that is not above `count`.
constexpr std::int64_t floored(std::int64_t count, std::int64_t step) {
  const std::int64_t rest = count % step;
  return count - rest - (rest < 0 ? step : 0);
}

/// Of a count since 1970. Absent beyond the years 1 to 9999, as is the infinity of a database.
inline std::optional<std::int64_t> in_microseconds(std::int64_t count, std::int64_t per_second) {
  constexpr std::int64_t nanoseconds_each = 1000;
  constexpr std::int64_t first_second = -62'135'596'800;
  constexpr std::int64_t last_second = 253'402'300'799;
  if (per_second > microseconds_per_second) {
    return count / nanoseconds_each - (count % nanoseconds_each < 0 ? 1 : 0);
  }
  if (count < first_second * per_second || count >= (last_second + 1) * per_second) {
    return {};
  }
  return count * (microseconds_per_second / per_second);
}

}  // namespace vorojoin
