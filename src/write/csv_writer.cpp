#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <map>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/file_access.hpp"
#include "write/formula_guard.hpp"
#include "write/output_format.hpp"
#include "write/row_tails.hpp"
#include "write/text_output.hpp"
#include "write/writers.hpp"

namespace vorojoin {
namespace {

struct CsvLayout {
  TextStyle style;
  std::string_view line_ending = "\n";
  std::string_view byte_order_mark;
};

void apply_csv_option(const std::string& option, CsvLayout& layout) {
  static const std::map<std::string, char> separators{{"separator=comma", ','},
                                                      {"separator=semicolon", ';'},
                                                      {"separator=tab", '\t'},
                                                      {"separator=pipe", '|'},
                                                      {"separator=space", ' '}};
  const std::string setting = lower_case(option);
  if (const auto separator = separators.find(setting); separator != separators.end()) {
    layout.style.delimiter = separator->second;
  } else if (setting == "lineformat=crlf" || setting == "lineformat=lf") {
    layout.line_ending = setting == "lineformat=lf" ? "\n" : "\r\n";
  } else if (setting == "write_bom=yes" || setting == "write_bom=no") {
    layout.byte_order_mark = setting == "write_bom=no" ? "" : "\xEF\xBB\xBF";
  } else if (setting != "geometry=as_xy" && setting != "geometry=as_xyz") {  // As it is anyway.
    throw UsageError(excerpt(option) +
                     " does not apply to CSV; --lco takes "
                     "SEPARATOR=COMMA|SEMICOLON|TAB|PIPE|SPACE, LINEFORMAT=CRLF and WRITE_BOM=YES");
  }
}

CsvLayout csv_layout_for(const OutputRequest& request, const RowSchema& points, Notices& notices) {
  CsvLayout layout{points.style};
  const bool named_tsv = extension_of(request.path) == "tsv" ||
                         lower_case(request.path).ends_with(".tsv.gz") ||
                         equal_ignoring_case(request.format, "tsv");
  if (named_tsv && !points.from_delimited_text) {
    layout.style.delimiter = '\t';
  }
  for (const auto* options : {&request.creation_options, &request.layer_options}) {
    for (const std::string& option : *options) {
      apply_csv_option(option, layout);
    }
  }
  if (named_tsv && layout.style.delimiter != '\t') {
    notices.note(request.path +
                 " keeps the delimiter of the points; --lco SEPARATOR=TAB gives tabs");
  }
  return layout;
}

/// Appends a line of cells that `from` separates, in another style.
void append_redelimited(std::string& text, std::string_view line, char from, TextStyle style) {
  for (std::size_t start = 0;;) {
    const bool quoted = line.substr(start).starts_with('"');
    std::size_t end = start;
    for (bool inside = false; end < line.size() && (inside || line[end] != from); ++end) {
      inside = inside != (quoted && line[end] == '"');
    }
    const std::string_view cell = line.substr(start, end - start);
    if (cell.empty() || (quoted && cell.find('"', 1) + 1 != cell.size())) {
      text += cell;  // NULL, or text with quotes of its own, is the same in any style.
    } else {
      append_cell(text, quoted ? cell.substr(1, cell.size() - 2) : cell, style);
    }
    if (end == line.size()) {
      return;
    }
    text += style.delimiter;
    start = end + 1;
  }
}

/// As memcpy, without the cost of a call for the usual short line. Returns the end of the copy.
char* copy_line(std::string_view line, char* out) {
  constexpr std::size_t step = 16;
  if (line.size() < step || line.size() > 4 * step) {
    return std::copy(line.begin(), line.end(), out);
  }
  for (std::size_t part = 0; part < 4; ++part) {
    const std::size_t at = std::min(part * step, line.size() - step);
    std::memcpy(out + at, line.data() + at, step);
  }
  return out + line.size();
}

class CsvWriter final : public RowWriter {
 public:
  CsvWriter(const OutputRequest& request, OutputSchema schema, Notices& notices)
      : schema_(std::move(schema)),
        notices_(notices),
        raw_text_(request.raw_text),
        layout_(csv_layout_for(request, schema_.points, notices)),
        tails_(
            1 + added_rows(), schema_.expected_rows.value_or(0) > added_rows(),
            [this](std::uint32_t number, std::string& text) { return format_tail(number, text); }),
        output_(request.path, may_replace_file(request), header()) {}

  std::unique_ptr<EncodedRows> encode(Rows& points, std::span<const OutputRow> rows,
                                      std::span<const double> distances) override {
    const std::span<const std::string_view> lines = points.lines();
    std::string text = output_.spare_buffer();
    if (layout_.style.delimiter == schema_.points.style.delimiter && distances.empty()) {
      copy_rows(lines, rows, text);
    } else {
      text.clear();
      std::uint64_t guarded = 0;
      for (const OutputRow row : rows) {
        const RowTail& tail = tails_[tail_number(row)];
        append_row(text, lines[row.point], tail, distances.empty() ? 0 : distances[row.point]);
        guarded += tail.guarded_cells();
      }
      guarded_ += guarded;
    }
    return output_.piece(std::move(text), rows.size());
  }

  void commit(std::uint64_t rows_due) override {
    if (guarded_ > 0) {
      notices_.note(
          fmt::format("{} that a spreadsheet would run as a formula got a leading apostrophe; "
                      "--raw-text turns this off",
                      counted(guarded_, "value")));
    }
    output_.commit(rows_due);
  }

 private:
  /// Overwrites the text, so that what it holds from its last use need not be zeroed first.
  void copy_rows(std::span<const std::string_view> lines, std::span<const OutputRow> rows,
                 std::string& text) {
    constexpr std::size_t prefetch_lead = 32;
    char* out = text.data();
    char* limit = out + text.size();
    std::uint64_t guarded = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      tails_.prefetch(tail_number(rows[std::min(i + prefetch_lead, rows.size() - 1)]));
      const RowTail& tail = tails_[tail_number(rows[i])];
      const std::string_view line = lines[rows[i].point];
      const std::size_t needed = line.size() + tail.size() + RowTail::overrun;
      if (needed > static_cast<std::size_t>(limit - out)) [[unlikely]] {
        const std::size_t used = out - text.data();
        text.resize(used + needed + used / 64);
        out = text.data() + used;
        limit = text.data() + text.size();
      }
      guarded += tail.guarded_cells();
      out = tail.copy_to(copy_line(line, out));
    }
    text.resize(out - text.data());
    guarded_ += guarded;
  }

  void append_row(std::string& text, std::string_view line, const RowTail& tail,
                  double distance) const {
    if (layout_.style.delimiter == schema_.points.style.delimiter) {
      text += line;
    } else {
      append_redelimited(text, line, schema_.points.style.delimiter, layout_.style);
    }
    text += tail.text();
    if (distance > 0) {
      text.resize(text.size() - std::string_view("0").size() - layout_.line_ending.size());
      append_cell(text, distance, FieldType::float64, layout_.style);
      text += layout_.line_ending;
    }
  }

  std::string header() {
    std::string line(layout_.byte_order_mark);
    const auto append = [&](std::string_view name) {
      if (!name.empty()) {
        append_cell(line, name, layout_.style);
      }
      line += layout_.style.delimiter;
    };
    for (const Field& field : schema_.points.fields) {
      append(field.name);
    }
    for (const std::string& name : schema_.points.coordinate_columns) {
      append(name);
    }
    line.pop_back();
    for (const Field& field : schema_.added_fields) {
      guarded_ += append_added(line, field.name, FieldType::text);
    }
    return line.append(layout_.line_ending);
  }

  /// Returns 1 if the value needed a guard.
  std::uint32_t append_added(std::string& line, const Value& value, FieldType type) const {
    line += layout_.style.delimiter;
    const auto* text = std::get_if<std::string_view>(&value);
    if (text && !raw_text_ && spreadsheet_would_run(*text)) {
      append_cell(line, std::string("'").append(*text), layout_.style);
      return 1;
    }
    append_cell(line, value, type, layout_.style);
    return 0;
  }

  std::uint32_t added_rows() const { return schema_.added ? schema_.added->rows() : 0; }

  /// Tail 0 is for a row with nothing added.
  std::uint32_t tail_number(OutputRow row) const {
    static_assert(OutputRow::nothing_added + 1U == 0);
    return schema_.added ? row.added + 1U : 0;
  }

  std::uint32_t format_tail(std::uint32_t number, std::string& text) const {
    std::uint32_t guarded = 0;
    for (std::size_t column = 0; column < schema_.added_fields.size(); ++column) {
      const Value value = number == 0 ? Value() : schema_.added->at(number - 1, column);
      guarded += append_added(text, value, schema_.added_fields[column].type);
    }
    text += layout_.line_ending;
    return guarded;
  }

  OutputSchema schema_;
  Notices& notices_;
  bool raw_text_;
  CsvLayout layout_;
  std::atomic<std::uint64_t> guarded_ = 0;
  RowTails tails_;
  TextOutput output_;
};

}  // namespace

std::unique_ptr<RowWriter> open_csv_writer(const OutputRequest& request, OutputSchema schema,
                                           Notices& notices) {
  return std::make_unique<CsvWriter>(request, std::move(schema), notices);
}

}  // namespace vorojoin
