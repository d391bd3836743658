#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <utility>

#include "core/base/error.hpp"
#include "core/columns/angle_unit.hpp"
#include "core/table/time_text.hpp"
#include "io/records/formats.hpp"
#include "io/text/encoding.hpp"

namespace vorojoin {
namespace {

constexpr std::int64_t microseconds_per_day = seconds_per_day * 1'000'000;
constexpr std::int64_t an_hour = microseconds_per_day / 24;

/// "$GPRMC,a,b*6D", wherever it stands in a line.
class Sentence {
 public:
  enum class State : std::uint8_t { absent, unchecked, sound, damaged };

  /// Takes the first off `line`.
  explicit Sentence(std::string_view& line) {
    std::size_t start = line.find('$');
    while (start != std::string_view::npos && !starts_with_address(line.substr(start + 1))) {
      start = line.find('$', start + 1);
    }
    line.remove_prefix(start == std::string_view::npos ? line.size() : start + 1);
    if (start == std::string_view::npos) {
      return;
    }
    body_ = line.substr(0, line.find('$'));
    body_ = body_.substr(0, body_.find('*'));
    line.remove_prefix(body_.size());
    unsigned sum = 0;
    for (std::size_t at = 0; at < body_.size();
         ++at) {  // With no branch, as commas come at random.
      sum ^= static_cast<unsigned char>(body_[at]);
      ends_[count_] = at;
      count_ += static_cast<std::size_t>(body_[at] == ',') &
                static_cast<std::size_t>(count_ + 1 < ends_.size());
    }
    ends_[count_++] = body_.size();
    unsigned stated = 0;
    const bool has_sum =
        line.size() >= 3 && line[0] == '*' &&
        std::from_chars(line.data() + 1, line.data() + 3, stated, 16).ptr == line.data() + 3;
    state_ = has_sum && stated == sum ? State::sound
                                      : (line.empty() ? State::unchecked : State::damaged);
  }

  State state() const { return state_; }
  std::string_view address() const { return body_.substr(0, ends_[0]); }
  /// Without the talker. Empty for a maker's own sentences, which start with P.
  std::string_view type() const {
    return ends_[0] == 5 && body_[0] != 'P' ? body_.substr(2, 3) : "";
  }
  /// From 1; empty beyond the last.
  std::string_view operator[](std::size_t field) const {
    return field < count_ ? body_.substr(ends_[field - 1] + 1, ends_[field] - ends_[field - 1] - 1)
                          : "";
  }

 private:
  static bool starts_with_address(std::string_view text) {
    const auto is_letter = [](char c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); };
    const std::size_t size = std::find_if_not(text.begin(), text.end(), is_letter) - text.begin();
    return size >= 4 && text[0] >= 'A' &&
           (size == text.size() || text[size] == ',' || text[size] == '*');
  }

  State state_ = State::absent;
  std::string_view body_;
  /// Of its fields.
  std::array<std::uint32_t, 16> ends_{};
  std::size_t count_ = 0;
};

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
  const std::optional<double> seconds =
      digits_at(text, 4) ? parse_plain_number(text.substr(4)) : std::nullopt;
  if (!hours || !minutes || !seconds || *hours > 23 || *minutes > 59 || *seconds >= 61) {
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

/// What the sentences of one time say together.
struct NmeaFix {
  enum Reading : std::uint8_t {
    speed_knots,
    course,
    altitude,
    geoid_height,
    quality,
    satellites,
    hdop,
    readings
  };
  static constexpr std::string_view names[] = {
      "speed_knots", "course", "altitude", "geoid_height", "quality", "satellites", "hdop"};

  std::uint64_t line = 0;
  std::optional<std::int64_t> time;
  std::optional<std::int64_t> day;
  /// The addresses of those that had a position, one after another.
  std::string sentences;
  CellPosition position;
  /// One that the receiver does not vouch for.
  CellPosition void_position;
  std::array<std::optional<double>, readings> values;
};

class NmeaReader {
 public:
  explicit NmeaReader(RecordFile& file) : file_(file) {
    rows_.key("time");
    for (const std::string_view name : NmeaFix::names) {
      rows_.key(name);
    }
  }

  void add_line(std::string_view line) {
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

  void finish() {
    end_fix();
    add_waiting(false);
    file_.flush(table_, rows_);
    if (file_.tables.empty()) {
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

 private:
  void count_bad() { first_bad_ = bad_++ == 0 ? line_ : first_bad_; }

  void add(const Sentence& s) {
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
  void go_to(std::optional<std::int64_t> time, std::string_view address) {
    if ((time && fix_.time && time != fix_.time) ||
        (!address.empty() && fix_.sentences.find(address) != std::string::npos)) {
      end_fix();
    }
    fix_.time = time ? time : fix_.time;
    fix_.line = fix_.sentences.empty() ? line_ : fix_.line;
    fix_.sentences += address;
  }

  void add_position(const Sentence& s, std::size_t time, std::size_t first, bool valid) {
    go_to(nmea_time(s[time]), s.address());
    if (!std::isnan(fix_.position.x)) {
      return;
    }
    const std::optional<double> y = nmea_angle(s[first], s[first + 1], "NS");
    const std::optional<double> x = nmea_angle(s[first + 2], s[first + 3], "EW");
    if (x && y) {
      (valid ? fix_.position : fix_.void_position) = {*x, *y};
    }
  }

  void set_day(std::optional<std::int64_t> day) { fix_.day = day ? day : fix_.day; }

  void set(const Sentence& s,
           std::initializer_list<std::pair<NmeaFix::Reading, std::size_t>> fields) {
    for (const auto& [reading, field] : fields) {
      fix_.values[reading] =
          fix_.values[reading] ? fix_.values[reading] : parse_plain_number(s[field]);
    }
  }

  // Only some sentences have a date. A fix without one follows the fix before it. At the start, or
  // after a pause, it waits for the next date, and precedes that.
  void end_fix() {
    constexpr std::size_t most_waiting = 10'000;
    const bool is_dated = fix_.day && fix_.time;
    const bool follows_closely =
        !fix_.time ||
        (last_moment_ && std::abs(*last_moment_ % microseconds_per_day - *fix_.time) < an_hour);
    if (is_dated) {
      last_moment_ = *fix_.day * microseconds_per_day + *fix_.time;
    }
    if (!fix_.sentences.empty()) {
      waiting_.push_back(std::move(fix_));
    }
    fix_ = {};
    if (is_dated || (follows_closely && waiting_.size() == 1) || waiting_.size() > most_waiting) {
      add_waiting(is_dated);
    }
  }

  void add_waiting(bool precede_last_moment) {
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
      file_.end_row(table_, rows_, fix.line);
    }
    waiting_.clear();
  }

  void add_time(const NmeaFix& fix, std::int64_t latest) {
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

  RecordFile& file_;
  const std::string table_ = "track_points";
  Records rows_;
  NmeaFix fix_;
  std::vector<NmeaFix> waiting_;
  std::optional<std::int64_t> last_moment_;
  std::string text_;
  std::uint64_t line_ = 0;
  std::uint64_t void_ = 0;
  std::uint64_t bad_ = 0;
  std::uint64_t first_bad_ = 0;
  bool has_checksums_ = false;
};

/// Calls `use` for each line that ends in the text, and returns what is left.
template <class Use>
std::string_view for_each_line(std::string_view text, Use use) {
  const char ending = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  for (std::size_t end = 0; (end = text.find(ending)) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    use(text.substr(0, end > 0 && text[end - 1] == '\r' ? end - 1 : end));
  }
  return text;
}

}  // namespace

// A table may have a column of sentences, but then its header has none.
bool starts_like_nmea(std::string_view start) {
  int lines = 0;
  int sentences = 0;
  bool is_table = false;
  for_each_line(std::string(start.substr(0, 4096)) + '\n', [&](std::string_view line) {
    const bool leads = line.find_first_of("$!\\") == 0;
    lines += trimmed(line).empty() ? 0 : 1;
    const bool is_ais = line.find("!AIVD") != std::string_view::npos;
    const Sentence::State state = Sentence(line).state();
    sentences += state == Sentence::State::sound ||
                         (leads && (is_ais || state == Sentence::State::unchecked))
                     ? 1
                     : 0;
    is_table |= lines == 2 && sentences == 1 && state == Sentence::State::sound && !leads;
  });
  const bool has_binary_between =
      start.find('\0') != std::string_view::npos && sentences > 2 && !start.starts_with("PK");
  return has_binary_between || (2 * sentences >= lines && sentences > 0 && !is_table);
}

void read_nmea(std::unique_ptr<PeekStream> bytes, RecordFile& file) {
  constexpr std::size_t piece_bytes = 1U << 16U;
  if (!wide_encoding(bytes->peek(piece_bytes)).empty()) {
    bytes = decode(std::move(bytes), "", file.path, file.notices).utf8;
  }
  NmeaReader reader(file);
  for (std::string_view text; !(text = bytes->peek(piece_bytes)).empty();) {
    const std::string_view rest =
        for_each_line(text, [&](std::string_view line) { reader.add_line(line); });
    if (rest.size() == text.size()) {  // The last line, or one too long to be a sentence.
      reader.add_line(trimmed(rest));
    }
    bytes->skip(text.size() - (rest.size() == text.size() ? 0 : rest.size()));
  }
  reader.finish();
  file.describe_as_gps("line");
}

}  // namespace vorojoin
