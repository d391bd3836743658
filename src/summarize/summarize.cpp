#include "summarize/summarize.hpp"

#include "join/conclusion.hpp"
#include "summarize/summary_output.hpp"

namespace vorojoin {
namespace {

/// What the batches of a summary share.
struct SummaryRun {
  Assigner assigner;
  Totals totals;
  Tally tally;
  Census* census;
};

class SummarizedBatch final : public BatchResult {
 public:
  SummarizedBatch(SummaryRun& run, PointBatch& batch)
      : run_(run),
        batch_(batch),
        points_(batch.rows().coordinates()),
        answers_(run.assigner.assign(points_)),
        counts_(Counts::of(points_, answers_)),
        cells_(run.totals.read(batch.rows(), hits())) {}

  void deliver() override {
    run_.tally.add(batch_, answers_, counts_);
    run_.totals.add(cells_);
    if (run_.census) {
      run_.census->add(points_, answers_, run_.assigner);
    }
  }

 private:
  std::vector<Hit> hits() const {
    std::vector<Hit> found;
    found.reserve(counts_.matched);
    for (std::uint32_t row = 0; row < counts_.read; ++row) {
      run_.assigner.for_each_zone(points_, row, answers_.answers[row], [&](std::uint32_t zone) {
        found.push_back({row, zone});
      });
    }
    return found;
  }

  SummaryRun& run_;
  PointBatch& batch_;
  const Coordinates& points_;
  BatchAnswers answers_;
  Counts counts_;
  Totals::Batch cells_;
};

}  // namespace

SummaryOutcome summarize(Inputs& inputs, const SummaryRules& rules, const OutputRequest& output,
                         Census* census, const Progress& progress, Notices& notices) {
  SummaryRun run{Assigner(inputs, rules.matching),
                 Totals(inputs.points().layer(), input_name(inputs.request().points.paths.front()),
                        inputs.zones().fids.size(), rules.statistics, rules.by),
                 Tally(rules.matching.strict), census};
  stream_batches(
      inputs.points(),
      [&](PointBatch& batch) { return std::make_unique<SummarizedBatch>(run, batch); }, progress);
  conclude(inputs, run.tally, rules.matching.predicate, notices);
  const SkippedCells skipped = run.totals.finish(notices);
  return {run.tally.counts(), write_summary(inputs, run.totals, rules.prefix, output, notices),
          skipped};
}

}  // namespace vorojoin
