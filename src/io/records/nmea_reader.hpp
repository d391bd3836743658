#pragma once

#include "io/records/nmea_sentence.hpp"
#include "io/records/record_file.hpp"

namespace vorojoin {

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

/// Makes a row of the sentences of each time.
class NmeaReader {
 public:
  explicit NmeaReader(RecordFile& file);

  void add_line(std::string_view line);
  /// For a receiver that has fallen silent: ends its fix, unless it has more to say of it.
  void pause();
  void finish();

  /// For its user to take away.
  Records& rows() { return rows_; }

 private:
  void count_bad();
  void add(const Sentence& s);
  void go_to(std::optional<std::int64_t> time, std::string_view address);
  void add_position(const Sentence& s, std::size_t time, std::size_t first, bool valid);
  void set_day(std::optional<std::int64_t> day);
  void set(const Sentence& s,
           std::initializer_list<std::pair<NmeaFix::Reading, std::size_t>> fields);
  void end_fix();
  void add_waiting(bool precede_last_moment);
  void add_time(const NmeaFix& fix, std::int64_t latest);

  RecordFile& file_;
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
  bool has_fixes_ = false;
  /// How much of NmeaFix::sentences the fix before had.
  std::size_t usual_sentences_ = 0;
  /// Of the fix that a pause ended.
  std::optional<std::int64_t> given_time_;
};

}  // namespace vorojoin
