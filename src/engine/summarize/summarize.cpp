#include "engine/summarize/summarize.hpp"

#include <algorithm>
#include <numeric>

#include "core/columns/column_namer.hpp"
#include "engine/match/conclusion.hpp"
#include "engine/match/zone_columns.hpp"

namespace vorojoin {
namespace {

/// What the batches of a summary share.
struct SummaryRun {
  ZoneChooser chooser;
  ZoneStatistics totals;
  RunAudit audit;
  MapSample* map_sample;
};

class SummarizedBatch final : public BatchResult {
 public:
  SummarizedBatch(SummaryRun& run, PointBatch& batch)
      : run_(run),
        batch_(batch),
        points_(batch.rows().coordinates()),
        answers_(run.chooser.assign(points_)),
        counts_(PointCounts::of(points_, answers_)),
        cells_(run.totals.read(batch.rows(), hits())) {}

  void deliver() override {
    run_.audit.add(batch_, answers_, counts_);
    run_.totals.add(cells_);
    if (run_.map_sample) {
      run_.map_sample->add(points_, answers_, run_.chooser);
    }
  }

 private:
  std::vector<Hit> hits() const {
    std::vector<Hit> found;
    found.reserve(counts_.matched);
    for (std::uint32_t row = 0; row < counts_.read; ++row) {
      run_.chooser.for_each_zone(points_, row, answers_.answers[row], [&](std::uint32_t zone) {
        found.push_back({row, zone});
      });
    }
    return found;
  }

  SummaryRun& run_;
  PointBatch& batch_;
  const Coordinates& points_;
  BatchAnswers answers_;
  PointCounts counts_;
  ZoneStatistics::Batch cells_;
};

/// The zones' own fields keep their names.
OutputSchema summary_schema(const Scene& scene, const ZoneColumns& zone_columns,
                            const ZoneStatistics& totals, const std::string& prefix) {
  ColumnNamer namer({.fields = scene.zones().fields});
  ColumnGroup zones{zone_columns.fields(), &zone_columns, scene.zones().attributes.get()};
  zones.fields.front().name = namer.claim(prefix + zones.fields.front().name);
  ColumnGroup statistics{totals.fields()};
  for (Field& field : statistics.fields) {
    field.name = namer.claim(prefix + field.name);
  }
  const std::optional<Crs>& crs = scene.zones_side().crs;
  return {.points = {.style = scene.point_schema().style,
                     .from_delimited_text = scene.point_schema().from_delimited_text,
                     .crs_wkt = crs ? crs->wkt : ""},
          .groups = {zones, statistics},
          .shapes = &scene.zones().drawn,
          .expected_rows = totals.rows()};
}

void write_summary(const ZoneColumns& zone_columns, const ZoneStatistics& totals,
                   RowWriter& writer) {
  constexpr std::size_t rows_per_slice = 4096;
  for (std::size_t first = 0; first < totals.rows(); first += rows_per_slice) {
    std::vector<std::uint32_t> rows(std::min(rows_per_slice, totals.rows() - first));
    std::iota(rows.begin(), rows.end(), first);
    const auto zones = std::span(totals.zones()).subspan(first, rows.size());
    writer.encode({nullptr, zones, {{&zone_columns, zones}, {&totals, rows}}})->write();
  }
  writer.commit(totals.rows());
}

}  // namespace

std::vector<std::string> SummaryRules::columns() const {
  std::vector<std::string> names;
  for (const Statistic& statistic : statistics) {
    names.push_back(statistic.column);
  }
  if (by) {
    names.push_back(*by);
  }
  return names;
}

SummaryOutcome summarize(const Scene& scene, const SummaryRules& rules,
                         const OpenWriter& open_output, MapSample* map_sample,
                         const Progress& progress) {
  SummaryRun run{ZoneChooser(scene, rules.matching),
                 ZoneStatistics(scene.points().layer(), scene.points_side().name,
                                scene.zones().fids.size(), rules.statistics, rules.by),
                 RunAudit(rules.matching.strict), map_sample};
  stream_batches(
      scene.points(),
      [&](PointBatch& batch) { return std::make_unique<SummarizedBatch>(run, batch); }, progress);
  conclude(scene, run.audit, rules.matching.predicate);
  const SkippedCells skipped = run.totals.finish(scene.notices());
  const ZoneColumns zone_columns(scene.zones());
  write_summary(zone_columns, run.totals,
                *open_output(summary_schema(scene, zone_columns, run.totals, rules.prefix)));
  return {run.audit.counts(), run.totals.rows(), skipped};
}

}  // namespace vorojoin
