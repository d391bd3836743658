// Any cell is a time or none, and a time is read back from its own text in any zone.

#include "core/table/time_text.hpp"
#include "core/time/period.hpp"
#include "core/time/time_reader.hpp"
#include "fuzz.hpp"

namespace vorojoin {
namespace {

void check_instant(std::int64_t instant) {
  static LocalClock clock = LocalClock::named("America/Havana");
  if (!in_microseconds(instant - microseconds_per_day, microseconds_per_second) ||
      !in_microseconds(instant + microseconds_per_day, microseconds_per_second)) {
    return;
  }
  std::string text;
  clock.append_text(text, instant, true);
  require(parse_spelt_time(text).microseconds[day_first] == instant, "a time is read back");
  for (const char* size : {"7min", "1h", "1d", "1w", "1mo"}) {
    require(PeriodCutter(Period::parse(size), clock).value_at(instant) <= instant,
            "a period has started");
  }
}

}  // namespace

void fuzz(std::string_view bytes) {
  static SpellingMemory memory;
  require(memory.parse(bytes) == parse_spelt_time(bytes),
          "the usual spellings are read as any other");
  for (const std::int64_t per_second : {0, 1, 1000, 1'000'000'000}) {
    const TimeColumns columns{.per_second = per_second};
    const SpeltTime time = TimeReader(columns).read([&](std::size_t /*column*/) { return bytes; });
    if (time.microseconds[day_first] != SpeltTime::none) {
      check_instant(time.microseconds[day_first]);
    }
  }
}

}  // namespace vorojoin
