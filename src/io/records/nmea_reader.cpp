#include "io/records/nmea_reader.hpp"

#include <fmt/format.h>

#include <chrono>

#include "core/base/error.hpp"
#include "core/columns/angle_unit.hpp"
#include "core/table/time_text.hpp"

namespace vorojoin {
namespace {

constexpr std::int64_t an_hour = microseconds_per_day / 24;

std::optional<int> digits_at(std::string_view text, std::size_t at, std::size_t size = 2) {
  unsigned number = 0;
  const char* const end = text.data() + std::min(at + size, text.size());
  return at + size <= text.size() && std::from_chars(text.data() + at, end, number).ptr == end
             ? std::optional<int>(number)
             : std::nullopt;
}

/// "hhmmss.ss" in microseconds.
std::optional<std::int64_t> nmea_time(std::string_view text) {
  const std::optional<int> hours = digits_at(text, 0);
  const std::optional<int> minutes = digits_at(text, 2);
  if (!hours || !minutes || !digits_at(text, 4) || *hours > 23 || *minutes > 59) {
    return {};
  }
  const std::optional<double> seconds = parse_plain_number(text.substr(4));
  if (!seconds || *seconds >= 61) {
    return {};
  }
  return (*hours * 60 + *minutes) * std::int64_t{60'000'000} + std::llround(*seconds * 1e6);
}

/// Since 1970.
std::optional<std::int64_t> nmea_day(std::optional<int> year, std::optional<int> month,
                                     std::optional<int> day) {
  const std::chrono::year_month_day date{std::chrono::year(year.value_or(0)),
                                         std::chrono::month(month.value_or(0)),
                                         std::chrono::day(day.value_or(0))};
  return year && date.ok()
             ? std::optional<std::int64_t>(std::chrono::sys_days(date).time_since_epoch().count())
             : std::nullopt;
}

std::optional<double> nmea_angle(std::string_view number, std::string_view side,
                                 std::string_view sides) {
  const std::optional<double> packed = parse_plain_number(number);
  if (!packed || *packed < 0 || side.size() != 1 || sides.find(side) == std::string_view::npos) {
    return {};
  }
  return in_degrees(side[0] == sides[0] ? *packed : -*packed, AngleUnit::ddmm);
}

}  // namespace

NmeaReader::NmeaReader(RecordFile& file) : file_(file) {
  rows_.key("time");
  for (const std::string_view name : NmeaFix::names) {
    rows_.key(name);
  }
}

void NmeaReader::add_line(std::string_view line) {
  ++line_;
  const std::string_view whole = line;
  bool has_sentence = false;
  while (!line.empty()) {
    const Sentence sentence(line);
    has_checksums_ |= sentence.state() == Sentence::State::sound;
    has_sentence |= sentence.state() != Sentence::State::absent;
    if (sentence.state() == Sentence::State::sound ||
        (sentence.state() == Sentence::State::unchecked && !has_checksums_)) {
      add(sentence);
    } else if (sentence.state() != Sentence::State::absent) {
      count_bad();
    }
  }
  // Those of AIS start with an exclamation mark.
  if (!has_sentence && !trimmed(whole).empty() && whole.find('!') == std::string_view::npos) {
    count_bad();
  }
}

void NmeaReader::pause() {
  if (fix_.time && !fix_.sentences.empty() && fix_.sentences.size() >= usual_sentences_) {
    const std::optional<std::int64_t> time = fix_.time;
    end_fix();
    given_time_ = time;
  }
  add_waiting(false);
}

void NmeaReader::finish() {
  end_fix();
  add_waiting(false);
  if (!has_fixes_) {
    throw Error(file_.path,
                fmt::format("it has no RMC, GGA, GNS or GLL sentence{}",
                            bad_ > 0 ? " that matches its checksum" : ""),
                "have the receiver send one of those; AIS messages must be decoded first");
  }
  if (void_ > 0 && file_.request.location.empty()) {
    file_.notices.warn(file_.path,
                       fmt::format("{} marked as void got no location; if a converter marked "
                                   "all, use --x void_lon --y void_lat",
                                   counted(void_, "position")));
  }
  if (bad_ > 0) {
    file_.tell_of_loss(
        fmt::format("{} left out, as cut short or with a wrong checksum, first on line {}",
                    counted(bad_, "sentence"), first_bad_),
        "check the receiver's connection if there are many");
  }
}

void NmeaReader::count_bad() { first_bad_ = bad_++ == 0 ? line_ : first_bad_; }

void NmeaReader::add(const Sentence& s) {
  using enum NmeaFix::Reading;
  const std::string_view type = s.type();
  if (type == "RMC") {
    add_position(s, 1, 3, s[2] == "A");
    const std::optional<int> year = digits_at(s[9], 4);  // GPS began in 1980.
    set_day(nmea_day(year ? std::optional(*year + (*year < 80 ? 2000 : 1900)) : year,
                     digits_at(s[9], 2), digits_at(s[9], 0)));
    set(s, {{speed_knots, 7}, {course, 8}});
  } else if (type == "GGA") {
    add_position(s, 1, 2, s[6] != "0");
    set(s, {{quality, 6}, {satellites, 7}, {hdop, 8}, {altitude, 9}, {geoid_height, 11}});
  } else if (type == "GNS") {
    add_position(s, 1, 2, s[6].find_first_not_of('N') != std::string_view::npos);
    set(s, {{satellites, 7}, {hdop, 8}, {altitude, 9}, {geoid_height, 10}});
  } else if (type == "GLL") {
    add_position(s, 5, 1, s[6] != "V");
  } else if (type == "VTG" && s[2] == "T") {
    set(s, {{course, 1}, {speed_knots, 5}});
  } else if (type == "ZDA") {
    go_to(nmea_time(s[1]), "");
    set_day(nmea_day(digits_at(s[4], 0, 4), digits_at(s[3], 0), digits_at(s[2], 0)));
  }
}

/// Several sentences and talkers tell of one fix, but none of them twice.
void NmeaReader::go_to(std::optional<std::int64_t> time, std::string_view address) {
  if ((time && fix_.time && time != fix_.time) ||
      (!address.empty() && fix_.sentences.find(address) != std::string::npos)) {
    end_fix();
  }
  fix_.time = time ? time : fix_.time;
  fix_.line = fix_.sentences.empty() ? line_ : fix_.line;
  fix_.sentences += address;
}

void NmeaReader::add_position(const Sentence& s, std::size_t time, std::size_t first, bool valid) {
  go_to(nmea_time(s[time]), s.address());
  if (!std::isnan(fix_.position.x)) {
    return;
  }
  const std::optional<double> y = nmea_angle(s[first], s[first + 1], "NS");
  const std::optional<double> x = nmea_angle(s[first + 2], s[first + 3], "EW");
  if (x && y) {
    (valid ? fix_.position : fix_.void_position) = CellPosition{*x, *y};
  }
}

void NmeaReader::set_day(std::optional<std::int64_t> day) { fix_.day = day ? day : fix_.day; }

void NmeaReader::set(const Sentence& s,
                     std::initializer_list<std::pair<NmeaFix::Reading, std::size_t>> fields) {
  for (const auto& [reading, field] : fields) {
    fix_.values[reading] =
        fix_.values[reading] ? fix_.values[reading] : parse_plain_number(s[field]);
  }
}

// Only some sentences have a date. A fix without one follows the fix before it. At the start, or
// after a pause, it waits for the next date, and precedes that.
void NmeaReader::end_fix() {
  constexpr std::size_t most_waiting = 10'000;
  const bool is_dated = fix_.day && fix_.time;
  const bool follows_closely =
      !fix_.time ||
      (last_moment_ && std::abs(*last_moment_ % microseconds_per_day - *fix_.time) < an_hour);
  if (is_dated) {
    last_moment_ = *fix_.day * microseconds_per_day + *fix_.time;
  }
  // A pause may have come too soon. The rest of that fix then shows how much to wait for.
  const bool is_rest =
      fix_.time && fix_.time == std::exchange(given_time_, {}) && usual_sentences_ > 0;
  if (!fix_.sentences.empty()) {
    usual_sentences_ = fix_.sentences.size() + (is_rest ? usual_sentences_ : 0);
  }
  if (!fix_.sentences.empty() && !is_rest) {
    waiting_.push_back(std::move(fix_));
  }
  fix_ = {};
  if (is_dated || (follows_closely && waiting_.size() == 1) || waiting_.size() > most_waiting) {
    add_waiting(is_dated);
  }
}

void NmeaReader::add_waiting(bool precede_last_moment) {
  const std::optional<std::int64_t> next = last_moment_;
  for (const NmeaFix& fix : waiting_) {
    const std::int64_t latest = precede_last_moment
                                    ? next.value_or(0) + an_hour
                                    : last_moment_.value_or(0) + microseconds_per_day - an_hour;
    add_time(fix, latest);
    if (std::isnan(fix.position.x) && !std::isnan(fix.void_position.x)) {
      rows_.add(rows_.key("void_lon"), fix.void_position.x, FieldType::float64);
      rows_.add(rows_.key("void_lat"), fix.void_position.y, FieldType::float64);
      ++void_;
    }
    rows_.add_points({&fix.position, 1});
    for (int reading = 0; reading < NmeaFix::readings; ++reading) {
      const std::optional<double>& value = fix.values[reading];
      if (value && (reading == NmeaFix::quality || reading == NmeaFix::satellites) &&
          std::abs(*value) < 1000) {
        rows_.add_integer(1 + reading, static_cast<std::int64_t>(*value));
      } else if (value) {
        rows_.add(1 + reading, *value, FieldType::float64);
      }
    }
    rows_.end_row(fix.line);
    has_fixes_ = true;
  }
  waiting_.clear();
}

void NmeaReader::add_time(const NmeaFix& fix, std::int64_t latest) {
  text_.clear();
  if (fix.time && last_moment_) {
    const std::int64_t day = fix.day.value_or((latest - *fix.time) / microseconds_per_day);
    last_moment_ = day * microseconds_per_day + *fix.time;
    append_date_time(text_, *last_moment_, 1'000'000, true);
    rows_.add(0, text_, FieldType::date_time);
  } else if (fix.time) {
    append_time(text_, *fix.time, 1'000'000);
    rows_.add(rows_.key("time_of_day"), text_, FieldType::time);
  }
}

}  // namespace vorojoin
