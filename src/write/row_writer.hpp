#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/notices.hpp"
#include "table/drawn_shapes.hpp"
#include "table/rows.hpp"

namespace vorojoin {

struct OutputRequest {
  /// "-" is standard output.
  std::string path = "-";
  /// A GDAL driver's name; follows the extension when empty.
  std::string format;
  std::string layer;
  /// NAME=VALUE, passed to GDAL.
  std::vector<std::string> creation_options;
  std::vector<std::string> layer_options;
  bool overwrite = false;
  bool overwrite_layer = false;
  /// Do not guard added text that a spreadsheet would run as a formula.
  bool raw_text = false;
};

/// Every output row is a row of points followed by a row of added columns.
struct OutputSchema {
  RowSchema points;
  /// Their names differ from each other and from the points' own.
  std::vector<Field> added_fields;
  /// Must outlive the writer. May be null when there are no added fields.
  const Cells* added = nullptr;
  /// A rough guess, for deciding what is worth preparing.
  std::optional<std::uint64_t> expected_rows;
  /// If set, a row's geometry is not its point but the zone that `shape_of_added` gives for its
  /// added row. Both must outlive the writer. Delimited text leaves such geometry out.
  const DrawnShapes* shapes = nullptr;
  std::span<const std::uint32_t> shape_of_added;
  /// The points' first field is an integer that no two output rows share. A GeoPackage makes it
  /// its primary key.
  bool starts_with_key = false;
};

struct OutputRow {
  static constexpr std::uint32_t nothing_added = std::numeric_limits<std::uint32_t>::max();

  std::uint32_t point;
  /// A row of OutputSchema::added, or nothing_added for NULL in every added column.
  std::uint32_t added;
};

/// Rows that are ready to be written.
class EncodedRows {
 public:
  virtual ~EncodedRows() = default;
  /// One thread at a time, in output order.
  virtual void write() = 0;
};

/// An output that appears whole on commit, or not at all.
class RowWriter {
 public:
  virtual ~RowWriter() = default;

  /// The heavy part of writing; many threads may encode at once. `points` and `rows` must stay as
  /// they are until the result is written, as must `distances`. That is empty or has a number for
  /// each point, and one above 0 takes the place of the last added value, which must be 0.
  virtual std::unique_ptr<EncodedRows> encode(Rows& points, std::span<const OutputRow> rows,
                                              std::span<const double> distances = {}) = 0;
  /// Finishes the output and puts it in place. Throws Error instead, leaving any earlier output,
  /// if it holds another number of rows.
  virtual void commit(std::uint64_t rows_due) = 0;
};

/// Refuses, before any work is done, an output that cannot be written or would destroy something.
void check_output(const OutputRequest& request, std::span<const std::string> input_paths);

/// The part of check_output that also suits a file such as that of --stats.
void check_not_an_input(const std::string& path, std::span<const std::string> input_paths);

/// Whether the output is delimited text, as against a format with column types.
bool writes_text(const OutputRequest& request);

/// `notices` must outlive the writer.
std::unique_ptr<RowWriter> open_writer(const OutputRequest& request, OutputSchema schema,
                                       Notices& notices);

}  // namespace vorojoin
