#pragma once

#include "core/table/row_writer.hpp"
#include "engine/match/map_sample.hpp"
#include "engine/match/pipeline.hpp"
#include "engine/match/run_audit.hpp"
#include "engine/match/zone_chooser.hpp"
#include "engine/summarize/zone_statistics.hpp"

namespace vorojoin {

struct SummaryRules {
  MatchRules matching;
  std::vector<Statistic> statistics;
  std::optional<std::string> by;
  std::string prefix;

  /// Those of the points whose values it needs.
  std::vector<std::string> columns() const;
};

struct SummaryOutcome {
  PointCounts counts;
  std::uint64_t written = 0;
  SkippedCells skipped;
};

/// Writes each zone with the count and the statistics of its points. `map_sample` may be null.
SummaryOutcome summarize(const Scene& scene, const SummaryRules& rules,
                         const OpenWriter& open_output, MapSample* map_sample,
                         const Progress& progress);

}  // namespace vorojoin
