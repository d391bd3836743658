#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "cli/progress_bar.hpp"
#include "core/base/notices.hpp"
#include "engine/match/pipeline.hpp"
#include "engine/match/run_audit.hpp"

namespace vorojoin {

/// What a command says on standard error.
class Console {
 public:
  explicit Console(bool quiet) : quiet_(quiet) {}

  Notices& notices() { return notices_; }
  const Notices& notices() const { return notices_; }
  double seconds() const;

  /// Draws a bar if standard error is a terminal that no rows are going to.
  Progress progress(bool rows_go_to_standard_output);

  /// Prints the notes, the lines of the summary and, last where they are seen, the warnings.
  void close_with(const std::vector<std::string>& summary);

 private:
  bool quiet_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Notices notices_;
  ProgressBar bar_;
};

/// "564,516 points: 554,490 matched (98.2%), 10,026 unmatched; 0 in several zones"
std::string describe_counts(const PointCounts& counts, std::string_view noun);

}  // namespace vorojoin
