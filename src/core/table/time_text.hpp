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

}  // namespace vorojoin
