#pragma once

#include "join/assigner.hpp"
#include "join/census.hpp"
#include "join/pipeline.hpp"
#include "join/tally.hpp"
#include "summarize/totals.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

struct SummaryRules {
  MatchRules matching;
  std::vector<Statistic> statistics;
  std::optional<std::string> by;
  std::string prefix;
};

struct SummaryOutcome {
  Counts counts;
  std::uint64_t written = 0;
  SkippedCells skipped;
};

/// Writes each zone with the count and the statistics of its points. `census` may be null.
SummaryOutcome summarize(Inputs& inputs, const SummaryRules& rules, const OutputRequest& output,
                         Census* census, const Progress& progress, Notices& notices);

}  // namespace vorojoin
