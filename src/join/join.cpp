#include "join/join.hpp"

#include <algorithm>
#include <utility>

#include "join/columns.hpp"
#include "join/conclusion.hpp"

namespace vorojoin {
namespace {

/// What the batches of a join share.
struct JoinRun {
  const JoinRules& rules;
  Assigner& assigner;
  RowWriter& writer;
  Tally tally;
  Census* census;
  /// Rows beyond the first for points with several matches.
  std::uint64_t extra_rows = 0;
};

/// The output of one batch. Heavy overlaps can multiply its rows without limit, so they are encoded
/// a slice at a time: the first in parallel, any others while it is this batch's turn to write.
class JoinedBatch final : public BatchResult {
 public:
  JoinedBatch(JoinRun& run, PointBatch& batch)
      : run_(run),
        batch_(batch),
        points_(batch.rows().coordinates()),
        answers_(run.assigner.assign(points_)),
        counts_(Counts::of(points_, answers_)) {
    encode_slice();
  }

  void deliver() override {
    run_.tally.add(batch_, answers_, counts_);
    if (run_.census) {
      run_.census->add(points_, answers_, run_.assigner);
    }
    encoded_->write();
    while (next_point_ < counts_.read) {
      encode_slice();
      encoded_->write();
    }
    run_.extra_rows += extra_rows_;
  }

 private:
  void encode_slice() {
    const JoinRules& rules = run_.rules;
    const std::size_t most_rows = std::max<std::size_t>(4 * counts_.read, 4096);
    const bool keeps_matched = rules.kind != JoinKind::anti;
    const bool keeps_unmatched = rules.kind != JoinKind::inner;
    const bool lists_all = keeps_matched && rules.matching.match == MatchRule::all;
    encoded_.reset();
    rows_.clear();
    static_assert(OutputRow::nothing_added == std::uint32_t(-1), "as Answer::zone has it");
    while (next_point_ < counts_.read && rows_.size() < most_rows) {
      add_single_rows(lists_all, keeps_matched, keeps_unmatched);
      if (next_point_ < counts_.read) {
        add_all_matches(next_point_++);
      }
    }
    encoded_ = run_.writer.encode(batch_.rows(), rows_, answers_.distances);
  }

  /// Stops at a point that needs more than one.
  void add_single_rows(bool lists_all, bool keeps_matched, bool keeps_unmatched) {
    const std::span<const Answer> answers = answers_.answers;
    const auto end =
        static_cast<std::uint32_t>(!lists_all || counts_.multiple == 0
                                       ? answers.size()
                                       : std::find_if(answers.begin() + next_point_, answers.end(),
                                                      std::mem_fn(&Answer::several)) -
                                             answers.begin());
    std::size_t size = rows_.size();
    rows_.resize(size + end - next_point_);
    OutputRow* const rows = rows_.data();
    for (std::uint32_t point = std::exchange(next_point_, end); point < end; ++point) {
      rows[size] = {point, answers[point].zone()};
      size += static_cast<std::size_t>(answers[point].found() ? keeps_matched : keeps_unmatched);
    }
    rows_.resize(size);
  }

  void add_all_matches(std::uint32_t point) {
    const std::size_t before = rows_.size();
    run_.assigner.for_each_zone(points_, point, answers_.answers[point], [&](std::uint32_t zone) {
      rows_.push_back({point, zone});
    });
    extra_rows_ += rows_.size() - before - 1;
  }

  JoinRun& run_;
  PointBatch& batch_;
  const Coordinates& points_;
  BatchAnswers answers_;
  Counts counts_;
  std::uint32_t next_point_ = 0;
  std::uint64_t extra_rows_ = 0;
  std::vector<OutputRow> rows_;
  std::unique_ptr<EncodedRows> encoded_;
};

std::uint64_t rows_due(const JoinRun& run) {
  const Counts& counts = run.tally.counts();
  return (run.rules.kind == JoinKind::anti ? 0 : counts.matched + run.extra_rows) +
         (run.rules.kind == JoinKind::inner ? 0 : counts.unmatched + counts.no_location);
}

}  // namespace

JoinOutcome join(Inputs& inputs, const JoinRules& rules, const OutputRequest& output,
                 Census* census, const Progress& progress, Notices& notices) {
  Assigner assigner(inputs, rules.matching);
  const ZoneColumns zone_columns(inputs.zones(), rules.matching.nearest.has_value());
  OutputSchema schema{.points = inputs.point_schema(),
                      .expected_rows = inputs.points().layer().expected_rows,
                      .starts_with_key = inputs.points().layer().starts_with_key &&
                                         rules.matching.match == MatchRule::first};
  if (rules.kind != JoinKind::anti) {
    schema.added_fields = zone_columns.fields(schema.points, rules.prefix);
    schema.added = &zone_columns;
  }
  const std::unique_ptr<RowWriter> writer = open_writer(output, std::move(schema), notices);

  JoinRun run{rules, assigner, *writer, Tally(rules.matching.strict), census};
  stream_batches(
      inputs.points(), [&](PointBatch& batch) { return std::make_unique<JoinedBatch>(run, batch); },
      progress);
  conclude(inputs, run.tally, rules.matching.predicate, notices);
  writer->commit(rows_due(run));
  return {run.tally.counts(), rows_due(run)};
}

}  // namespace vorojoin
