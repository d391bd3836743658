#pragma once

#include "cli/console.hpp"
#include "cli/report_option.hpp"
#include "cli/stats.hpp"

namespace vorojoin {

/// What join, summarize and visits do before and after their own work.
class MatchingRun {
 public:
  /// Checks all that can be checked before a file is read.
  MatchingRun(std::string command, const Arguments& arguments, Console& console);

  /// For the command to change before it calls open.
  InputRequest request;
  const OutputRequest output;

  /// Reads the zones, and opens the points.
  const Scene& open();
  OpenWriter writer() const { return inputs_.value().writer_to(output); }
  /// Null without --report.
  MapSample* map_sample() const { return map_sample_; }

  /// Writes the report and the statistics, and closes the console. `own` follows `written`.
  void finish(const RunCounts& counts, std::uint64_t written, OwnCounts own = {},
              const std::string& own_summary = "");

 private:
  std::string command_;
  const Arguments& arguments_;
  Console& console_;
  ReportOption report_;
  std::optional<Inputs> inputs_;
  MapSample* map_sample_ = nullptr;
};

/// Their own groups of options, and then those that they share.
std::vector<OptionGroup> matching_run_options(std::vector<OptionGroup> own);

}  // namespace vorojoin
