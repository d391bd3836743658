#include "engine/join/join.hpp"

#include <algorithm>
#include <utility>

#include "core/columns/column_namer.hpp"
#include "engine/match/conclusion.hpp"
#include "engine/match/zone_columns.hpp"

namespace vorojoin {
namespace {

/// How far points are from their zones. All that are in theirs share row 0, which spares a writer
/// from formatting it again and again.
class DistanceColumn final : public Cells {
 public:
  /// Returns its row.
  std::uint32_t add(double metres) {
    if (metres == 0) {
      return 0;
    }
    metres_.push_back(metres);
    return metres_.size() - 1;
  }

  std::size_t rows() const override { return metres_.size(); }
  Value at(std::size_t row, std::size_t /*column*/) const override { return metres_[row]; }

 private:
  std::vector<double> metres_{0};
};

/// What the batches of a join share.
struct JoinRun {
  const JoinRules& rules;
  ZoneChooser& chooser;
  const ZoneColumns& zone_columns;
  RowWriter& writer;
  RunAudit audit;
  MapSample* map_sample;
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
        answers_(run.chooser.assign(points_)),
        counts_(PointCounts::of(points_, answers_)) {
    encode_slice();
  }

  void deliver() override {
    run_.audit.add(batch_, answers_, counts_);
    if (run_.map_sample) {
      run_.map_sample->add(points_, answers_, run_.chooser);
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
    point_rows_.clear();
    zone_rows_.clear();
    static_assert(PickedRows::none == std::uint32_t(-1), "as Answer::zone has it");
    while (next_point_ < counts_.read && point_rows_.size() < most_rows) {
      add_single_rows(lists_all, keeps_matched, keeps_unmatched);
      if (next_point_ < counts_.read) {
        add_all_matches(next_point_++);
      }
    }
    OutputBatch output{&batch_.rows(), point_rows_};
    if (keeps_matched) {
      output.groups.push_back({&run_.zone_columns, zone_rows_});
    }
    if (keeps_matched && rules.matching.nearest) {
      output.groups.push_back(picked_distances());
    }
    encoded_ = run_.writer.encode(output);
  }

  PickedRows picked_distances() {
    distance_rows_.resize(point_rows_.size());
    for (std::size_t row = 0; row < point_rows_.size(); ++row) {
      const double metres = answers_.distances.empty() ? 0 : answers_.distances[point_rows_[row]];
      distance_rows_[row] =
          zone_rows_[row] == PickedRows::none ? PickedRows::none : distances_.add(metres);
    }
    return {&distances_, distance_rows_};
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
    std::size_t size = point_rows_.size();
    resize_rows(size + end - next_point_);
    std::uint32_t* const points = point_rows_.data();
    std::uint32_t* const zones = zone_rows_.data();
    for (std::uint32_t point = std::exchange(next_point_, end); point < end; ++point) {
      const Answer answer = answers[point];
      points[size] = point;
      zones[size] = answer.zone();
      size += static_cast<std::size_t>(answer.found() ? keeps_matched : keeps_unmatched);
    }
    resize_rows(size);
  }

  void resize_rows(std::size_t size) {
    point_rows_.resize(size);
    zone_rows_.resize(size);
  }

  void add_all_matches(std::uint32_t point) {
    const std::size_t before = point_rows_.size();
    run_.chooser.for_each_zone(points_, point, answers_.answers[point], [&](std::uint32_t zone) {
      point_rows_.push_back(point);
      zone_rows_.push_back(zone);
    });
    extra_rows_ += point_rows_.size() - before - 1;
  }

  JoinRun& run_;
  PointBatch& batch_;
  const Coordinates& points_;
  BatchAnswers answers_;
  PointCounts counts_;
  std::uint32_t next_point_ = 0;
  std::uint64_t extra_rows_ = 0;
  DistanceColumn distances_;
  std::vector<std::uint32_t> point_rows_;
  std::vector<std::uint32_t> zone_rows_;
  std::vector<std::uint32_t> distance_rows_;
  std::unique_ptr<EncodedRows> encoded_;
};

OutputSchema join_schema(const Scene& scene, const JoinRules& rules, const ZoneColumns& zones) {
  OutputSchema schema{.points = scene.point_schema(),
                      .expected_rows = scene.points().layer().expected_rows,
                      .starts_with_key = scene.points().layer().starts_with_key &&
                                         rules.matching.match == MatchRule::first};
  if (rules.kind == JoinKind::anti) {
    return schema;
  }
  schema.groups.push_back({zones.fields(), &zones, scene.zones().attributes.get()});
  if (rules.matching.nearest) {
    schema.groups.push_back({{{"zone_distance_m", FieldType::float64}}});
  }
  ColumnNamer namer(schema.points);
  for (const std::string& name : rules.reserved_names) {
    namer.take(name);
  }
  for (ColumnGroup& group : schema.groups) {
    for (Field& field : group.fields) {
      field.name = namer.claim(rules.prefix + field.name);
    }
  }
  return schema;
}

std::uint64_t rows_due(const JoinRun& run) {
  const PointCounts& counts = run.audit.counts();
  return (run.rules.kind == JoinKind::anti ? 0 : counts.matched + run.extra_rows) +
         (run.rules.kind == JoinKind::inner ? 0 : counts.unmatched + counts.no_location);
}

}  // namespace

JoinOutcome join(const Scene& scene, const JoinRules& rules, const OpenWriter& open_output,
                 MapSample* map_sample, const Progress& progress) {
  ZoneChooser chooser(scene, rules.matching);
  const ZoneColumns zone_columns(scene.zones());
  const std::unique_ptr<RowWriter> writer = open_output(join_schema(scene, rules, zone_columns));
  JoinRun run{rules, chooser, zone_columns, *writer, RunAudit(rules.matching.strict), map_sample};
  stream_batches(
      scene.points(), [&](PointBatch& batch) { return std::make_unique<JoinedBatch>(run, batch); },
      progress);
  conclude(scene, run.audit, rules.matching.predicate);
  writer->commit(rows_due(run));
  return {run.audit.counts(), rows_due(run)};
}

}  // namespace vorojoin
