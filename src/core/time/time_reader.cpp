#include "core/time/time_reader.hpp"

#include <cctz/time_zone.h>

#include <charconv>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/coordinate_text.hpp"
#include "core/table/time_text.hpp"
#include "core/table/value_text.hpp"

namespace vorojoin {
namespace {

std::string with_replaced(std::string text, std::string_view part, std::string_view by) {
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += by.size()) {
    text.replace(at, part.size(), by);
  }
  return text;
}

/// Days since 30 December 1899. Spreadsheets show no more than milliseconds.
SpeltTime time_of_serial(const Value& number) {
  constexpr double serial_of_1970 = 25'569;
  constexpr double serial_of_10000 = 2'958'466;
  const auto* const whole = std::get_if<std::int64_t>(&number);
  const auto* const real = std::get_if<double>(&number);
  const double days = whole ? static_cast<double>(*whole) : real ? *real : NAN;
  if (days > 0 && days < serial_of_10000) {
    const std::int64_t time = 1000 * std::llround((days - serial_of_1970) * seconds_per_day * 1000);
    return {{time, time}, false, true};
  }
  return {};
}

}  // namespace

TimeFormat::TimeFormat(const std::string& codes) : codes_(codes) {
  // Seconds may always have a fraction, and an offset a colon. Python writes the first as %S.%f.
  constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"%-", "%"},    {"%T", "%H:%M:%S"}, {"%F", "%Y-%m-%d"}, {"%S.%f", "%S"},
      {"%S", "%E*S"}, {"%f", "%E*f"},     {"%:z", "%z"},      {"%z", "%Ez"}};
  for (const auto& [given, own] : spellings) {
    codes_ = with_replaced(codes_, given, own);
  }
  const auto has = [&](std::initializer_list<std::string_view> any) {
    return std::any_of(any.begin(), any.end(), [&](std::string_view code) {
      return codes_.find(code) != std::string::npos;
    });
  };
  if (!(has({"%Y", "%y", "%D", "%s"}) || counts_days()) || has({"%j", "%U", "%W", "%V", "%G"})) {
    throw UsageError(
        "--time-format takes strptime's codes for a year, a month and a day, as in "
        "'%d/%m/%Y %H:%M', not " +
        excerpt(codes));
  }
  has_offset_ = has({"%Ez", "%s"});
  has_time_of_day_ = has({"%H", "%I", "%R", "%r", "%s"});
  if (codes_.starts_with("%d") || codes_.starts_with("%m")) {
    order_ = codes_.starts_with("%d") ? day_first : month_first;
  }
}

SpeltTime TimeFormat::parse(const std::string& text, SpellingMemory& memory) const {
  if (SpeltTime usual = order_ ? memory.parse(text) : SpeltTime(); order_ && usual.exists()) {
    usual.microseconds[1 - *order_] = usual.microseconds[*order_];
    return usual;
  }
  cctz::time_point<cctz::seconds> second;
  cctz::detail::femtoseconds fraction;
  if (!cctz::detail::parse(codes_, text, cctz::utc_time_zone(), &second, &fraction)) {
    return {};
  }
  const std::optional<std::int64_t> whole = in_microseconds(second.time_since_epoch().count(), 1);
  if (!whole) {
    return {};
  }
  const std::int64_t time =
      *whole + std::chrono::duration_cast<std::chrono::microseconds>(fraction).count();
  return SpeltTime{{time, time}, has_offset_, has_time_of_day_};
}

SpeltTime TimeReader::counted(const Value& value) const {
  Value number = value;
  if (const auto* cell = std::get_if<std::string_view>(&value)) {
    const std::string_view text = trimmed(*cell);
    std::int64_t whole = 0;
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), whole);
    number = fault == std::errc() && end == text.data() + text.size()
                 ? Value(whole)
                 : Value(parse_plain_number(text, columns_.decimal_mark).value_or(NAN));
  }
  if (columns_.counts_days) {
    return time_of_serial(number);
  }
  std::optional<std::int64_t> time;
  if (const auto* whole = std::get_if<std::int64_t>(&number)) {
    time = in_microseconds(*whole, columns_.per_second);
  } else if (const auto* real = std::get_if<double>(&number); real && std::abs(*real) < 0x1p63) {
    // Apart, since their product would be rounded to a quarter of a microsecond or worse.
    const double fraction = (*real - std::floor(*real)) * microseconds_per_second;
    time = in_microseconds(static_cast<std::int64_t>(std::floor(*real)), columns_.per_second);
    time = time ? *time + std::llround(fraction / static_cast<double>(columns_.per_second)) : time;
  }
  return time ? SpeltTime{{*time, *time}, true, true} : SpeltTime();
}

void TimeReader::append(const Value& value) {
  if (!text_.empty()) {
    // Many programs keep a date as its midnight.
    const std::size_t cut = text_.find_last_of("T ");
    if (cut != std::string::npos && !columns_.format && text_.find(':', cut) != std::string::npos &&
        text_.find_first_not_of("0:.Z+", cut + 1) == std::string::npos) {
      text_.resize(cut);
    }
    text_ += ' ';
  }
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    text_ += trimmed(*text);
  } else {
    append_cell(text_, value, FieldType::float64, {});
  }
}

SpeltTime TimeReader::spelt() {
  const SpeltTime time =
      columns_.format ? columns_.format->parse(text_, memory_) : memory_.parse(text_);
  return columns_.time_of_day && !time.has_time_of_day ? SpeltTime() : time;
}

}  // namespace vorojoin
