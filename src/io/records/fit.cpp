// Garmin's Flexible and Interoperable Data Transfer: messages, each laid out by an earlier one.

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/columns/angle_unit.hpp"
#include "core/table/time_text.hpp"
#include "io/records/formats.hpp"
#include "io/text/encoding.hpp"

namespace vorojoin {
namespace {

/// Of the message "record". The value is the stored number divided by `scale`, less `offset`.
struct FitMeaning {
  int number;
  std::string_view name;
  int scale = 1;
  int offset = 0;
};

// 73 and 78 are wider forms of 6 and 2, and come after them.
constexpr FitMeaning fit_meanings[] = {{2, "altitude", 5, 500},
                                       {3, "heart_rate"},
                                       {4, "cadence"},
                                       {5, "distance", 100},
                                       {6, "speed", 1000},
                                       {7, "power"},
                                       {9, "grade", 100},
                                       {13, "temperature"},
                                       {29, "accumulated_power"},
                                       {31, "gps_accuracy"},
                                       {32, "vertical_speed", 1000},
                                       {33, "calories"},
                                       {39, "vertical_oscillation", 10},
                                       {41, "stance_time", 10},
                                       {53, "fractional_cadence", 128},
                                       {73, "speed", 1000},
                                       {78, "altitude", 5, 500},
                                       {85, "step_length", 10}};

constexpr std::array<std::uint16_t, 256> fit_crc_table = [] {
  std::array<std::uint16_t, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    unsigned crc = byte;
    for (int bit = 0; bit < 8; ++bit) {
      crc = crc >> 1U ^ ((crc & 1U) != 0 ? 0xA001U : 0);
    }
    table[byte] = crc;
  }
  return table;
}();

struct FitField {
  std::uint8_t number;
  std::uint8_t size;
  /// The low five bits of its base type.
  std::uint8_t type;
  /// Where it starts in its message.
  std::size_t at;
  /// Set for a field that an app has added, which a message of its own describes.
  std::optional<std::uint8_t> developer;
};

struct FitLayout {
  bool big_endian = false;
  std::uint16_t message = 0;
  std::vector<FitField> fields;
  std::size_t size = 0;
};

constexpr std::uint8_t fit_text_type = 7;

/// Absent for the value that means none, and for an array.
std::optional<double> fit_number(std::string_view bytes, std::uint8_t type, bool big_endian) {
  // Unsigned, signed, float, text, and unsigned with zero for none.
  constexpr std::string_view kinds = "usususutffzzzusuz";
  constexpr std::size_t sizes[] = {1, 1, 1, 2, 2, 4, 4, 0, 4, 8, 1, 2, 4, 1, 8, 8, 8};
  if (type >= kinds.size() || bytes.size() != sizes[type] || bytes.empty()) {
    return {};
  }
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bits = bits << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  const std::size_t unused = 64 - 8 * bytes.size();
  const char kind = kinds[type];
  if (bits == (kind == 'z' ? 0 : UINT64_MAX >> unused >> (kind == 's' ? 1U : 0U))) {
    return {};
  }
  if (kind == 'f') {
    const double real = bytes.size() == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                          : std::bit_cast<double>(bits);
    return std::isfinite(real) ? std::optional(real) : std::nullopt;
  }
  return kind == 's' ? static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused)
                     : static_cast<double>(bits);
}

class FitReader {
 public:
  FitReader(PeekStream& bytes, RecordFile& file) : bytes_(bytes), file_(file) {}

  void read() {
    do {  // Files may be chained.
      read_part();
    } while (starts_like_fit(bytes_.peek(12)));
    if (bytes_.peek(1U << 16U).find_first_not_of(std::string_view("\0\xFF", 2)) !=
        std::string_view::npos) {
      fail("other bytes follow its last checksum");
    }
    file_.flush(table_, rows_);
  }

 private:
  enum : std::uint8_t { record = 20, field_description = 206, timestamp = 253 };

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(file_.path, cause, get_a_whole_copy);
  }

  /// Valid until the next call.
  std::string_view take(std::size_t size) {
    std::string_view bytes =
        ahead_.size() >= size ? ahead_ : bytes_.peek(std::max<std::size_t>(size, 1U << 16U));
    if (bytes.size() < size) {
      fail("it is shorter than its header says");
    }
    bytes_.skip(size);
    ahead_ = bytes.substr(size);
    bytes = bytes.substr(0, size);
    for (const unsigned char byte : bytes) {
      crc_ = crc_ >> 8U ^ fit_crc_table[(crc_ ^ byte) & 0xFFU];
    }
    taken_ += size;
    return bytes;
  }

  std::uint8_t take_byte() { return take(1).front(); }

  void read_part() {
    if (!starts_like_fit(bytes_.peek(12))) {
      fail("it does not start as FIT does");
    }
    ahead_ = {};
    crc_ = 0;
    layouts_ = {};
    std::string_view header = take(take_byte() - 1).substr(3);
    const std::uint64_t end = taken_ + pop_bytes<std::uint32_t>(header);
    while (taken_ < end) {
      read_message(take_byte());
    }
    take(2);
    if (taken_ != end + 2 || crc_ != 0) {
      fail("it does not match its checksum");
    }
  }

  void read_message(unsigned header) {
    const bool has_short_time = (header & 0x80U) != 0;
    std::optional<FitLayout>& layout = layouts_[has_short_time ? header >> 5U & 3U : header & 15U];
    if (!has_short_time && (header & 0x40U) != 0) {
      layout = read_layout((header & 0x20U) != 0);
      return;
    }
    if (!layout) {
      fail("a message has no definition");
    }
    const std::string_view bytes = take(layout->size);
    const std::optional<double> time = number_in(bytes, *layout, timestamp);
    if (time) {
      time_ = static_cast<std::uint32_t>(std::clamp(*time, 0.0, 0x1p32 - 1));
    } else if (has_short_time && time_) {
      *time_ += (header - *time_) & 31U;
    }
    if (layout->message == record) {
      add_record(bytes, *layout, time || has_short_time);
    } else if (layout->message == field_description) {
      describe_field(bytes, *layout);
    }
  }

  FitLayout read_layout(bool has_developer_fields) {
    FitLayout layout{take(2)[1] == 1};
    layout.message =
        static_cast<std::uint16_t>(fit_number(take(2), 4, layout.big_endian).value_or(0));
    for (const bool developer : {false, true}) {
      for (unsigned left = !developer || has_developer_fields ? take_byte() : 0; left > 0; --left) {
        FitField field{take_byte(), take_byte(), take_byte(), layout.size};
        field.developer = developer ? std::optional(field.type) : std::nullopt;
        field.type &= 31U;
        layout.size += layout.fields.emplace_back(field).size;
      }
    }
    // A field that has no bytes would make a row of many columns out of one byte.
    std::erase_if(layout.fields, [](const FitField& field) { return field.size == 0; });
    std::stable_sort(layout.fields.begin(), layout.fields.end(),
                     [](const FitField& a, const FitField& b) {
                       return std::tie(a.developer, a.number) < std::tie(b.developer, b.number);
                     });
    return layout;
  }

  static const FitField* field_in(const FitLayout& layout, int number) {
    const auto found = std::find_if(
        layout.fields.begin(), layout.fields.end(),
        [&](const FitField& field) { return field.number == number && !field.developer; });
    return found == layout.fields.end() ? nullptr : &*found;
  }

  static std::optional<double> number_in(std::string_view message, const FitLayout& layout,
                                         int number) {
    const FitField* const field = field_in(layout, number);
    return field
               ? fit_number(message.substr(field->at, field->size), field->type, layout.big_endian)
               : std::nullopt;
  }

  static std::string text_in(std::string_view bytes) {
    std::string text;
    append_as_utf8(text, bytes.substr(0, bytes.find('\0')));
    return text;
  }

  void describe_field(std::string_view message, const FitLayout& layout) {
    const auto number = [&](int field) {
      return static_cast<int>(
          std::clamp(number_in(message, layout, field).value_or(0), -255.0, 255.0));
    };
    if (const FitField* const name = field_in(layout, 3)) {
      added_[{number(0), number(1)}] = {"app_" + text_in(message.substr(name->at, name->size)),
                                        static_cast<std::uint8_t>(number(2) & 31),
                                        std::max(number(6), 1), number(7)};
    }
  }

  void add_record(std::string_view message, const FitLayout& layout, bool has_time) {
    // Its times count from the last day of 1989, unless they are so low as to count from power-on.
    constexpr std::int64_t epoch = 631'065'600;
    constexpr std::uint32_t first_true_time = 0x10000000;
    if (has_time && time_ >= first_true_time) {
      text_.clear();
      append_date_time(text_, epoch + time_.value_or(0), 1, true);
      rows_.add(rows_.key("time"), text_, FieldType::date_time);
    } else if (has_time && time_) {
      rows_.add_integer(rows_.key("seconds_since_power_on"), *time_);
    }
    const auto angle = [&](int field) {
      return in_degrees(number_in(message, layout, field).value_or(NAN), AngleUnit::semicircles)
          .value_or(NAN);
    };
    const CellPosition position{angle(1), angle(0)};
    rows_.add_points({&position, std::isunordered(position.x, position.y) ? 0U : 1U});
    for (const FitField& field : layout.fields) {
      if (field.developer || (field.number > 1 && field.number != timestamp)) {
        add_field(message.substr(field.at, field.size), field, layout.big_endian);
      }
    }
    file_.end_row(table_, rows_);
  }

  void add_field(std::string_view bytes, const FitField& field, bool big_endian) {
    const auto* const known =
        std::find_if(std::begin(fit_meanings), std::end(fit_meanings),
                     [&](const FitMeaning& each) { return each.number == field.number; });
    if (const auto added =
            field.developer ? added_.find({*field.developer, field.number}) : added_.end();
        added != added_.end()) {
      const Added& about = added->second;
      add_value(bytes, about.type, big_endian, {0, about.name, about.scale, about.offset});
    } else if (!field.developer) {
      const std::string name =
          known == std::end(fit_meanings) ? fmt::format("field_{}", field.number) : "";
      add_value(bytes, field.type, big_endian, name.empty() ? *known : FitMeaning{0, name});
    }
  }

  void add_value(std::string_view bytes, std::uint8_t type, bool big_endian,
                 const FitMeaning& meaning) {
    const std::optional<double> number = fit_number(bytes, type, big_endian);
    if (type == fit_text_type) {
      rows_.add_as(rows_.key(meaning.name), text_in(bytes), FieldType::text);
    } else if (number && meaning.scale == 1 && *number == std::trunc(*number) &&
               std::abs(*number) < 0x1p53) {
      rows_.add_integer(rows_.key(meaning.name),
                        static_cast<std::int64_t>(*number) - meaning.offset);
    } else if (number) {
      rows_.add(rows_.key(meaning.name), (*number - meaning.offset * meaning.scale) / meaning.scale,
                FieldType::float64);
    }
  }

  struct Added {
    std::string name;
    std::uint8_t type;
    int scale;
    int offset;
  };

  PeekStream& bytes_;
  std::string_view ahead_;
  RecordFile& file_;
  const std::string table_ = "track_points";
  Records rows_;
  std::uint64_t taken_ = 0;
  unsigned crc_ = 0;
  std::array<std::optional<FitLayout>, 16> layouts_;
  std::optional<std::uint32_t> time_;
  /// By developer and number.
  std::map<std::pair<int, int>, Added> added_;
  std::string text_;
};

}  // namespace

bool starts_like_fit(std::string_view start) {
  return start.size() >= 12 && start[0] >= 12 && start[0] < ' ' &&
         start.substr(8).starts_with(".FIT");
}

void read_fit(std::unique_ptr<PeekStream> bytes, RecordFile& file) {
  FitReader(*bytes, file).read();
  if (file.tables.empty()) {
    throw NoPoints(file.path, "it has no records of a track",
                   "name a FIT file of an activity or a course");
  }
  file.describe_as_gps("record");
}

}  // namespace vorojoin
