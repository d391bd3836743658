#pragma once

#include "core/arrow/arrow_vector.hpp"
#include "core/base/notices.hpp"
#include "core/table/row_writer.hpp"

namespace vorojoin {

/// An output in memory. What the package has already, it only picks rows of.
struct GatheredOutput {
  /// The row of each point in its frame. Empty for a summary, and for points from text.
  std::vector<std::int64_t> rows;
  /// The columns of points from text.
  std::vector<ArrowVector> own;
  /// The names of the zones' columns, and each row's zone, or -1.
  std::vector<std::string> zone_names;
  std::vector<std::int32_t> zones;
  /// Distances, or statistics.
  std::vector<ArrowVector> last;
};

/// Both must outlive the writer.
std::unique_ptr<RowWriter> gathering_writer(OutputSchema schema, GatheredOutput& output,
                                            Notices& notices);

}  // namespace vorojoin
