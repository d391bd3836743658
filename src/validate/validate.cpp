#include "validate/validate.hpp"

#include <fmt/core.h>

#include "base/strings.hpp"
#include "join/conclusion.hpp"
#include "validate/probes.hpp"
#include "validate/verdict.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t wrong_answers_named = 3;

std::string_view name_of(Location location) {
  constexpr std::string_view names[] = {"outside", "boundary", "interior"};
  return names[static_cast<int>(location)];
}

std::string_view who_erred(const Disagreement& entry) {
  if (entry.first_match_wrong) {
    return "vorojoin (first match)";
  }
  if (entry.we_erred()) {
    return entry.geos_erred() ? "both" : "vorojoin";
  }
  return "geos";
}

/// Counts disagreements, in input order, writes them as a layer of points and tells a census.
class Findings {
 public:
  Findings(const Inputs& inputs, const std::optional<OutputRequest>& output, Census* census,
           Notices& notices)
      : fids_(inputs.zones().fids),
        assigner_(inputs, {}),
        census_(census),
        schema_{.fields = {{"file"},
                           {"position"},
                           {"zone_fid", FieldType::int64},
                           {"vorojoin"},
                           {"geos"},
                           {"exact"},
                           {"wrong"}},
                .coordinate_columns = {"x", "y"},
                .crs_wkt = inputs.point_schema().crs_wkt},
        writer_(output ? open_writer(*output, {.points = schema_}, notices) : nullptr) {}

  void add(PointBatch& batch, const BatchAnswers& answers, std::span<const Disagreement> found) {
    for (const Disagreement& entry : found) {
      ++outcome_.disagreements;
      outcome_.geos_wrong += static_cast<int>(entry.geos_erred());
      if (entry.we_erred() && outcome_.vorojoin_wrong++ < wrong_answers_named) {
        first_wrong_.push_back(
            fmt::format("{} in zone {}", batch.position(entry.row), fids_[entry.zone]));
      }
    }
    if (writer_ && !found.empty()) {
      write(batch, found);
    }
    if (census_) {
      add_to_census(batch, answers, found);
    }
  }

  ValidationOutcome finish(const Counts& counts, Notices& notices) {
    if (writer_) {
      writer_->commit(outcome_.disagreements);
    }
    if (outcome_.vorojoin_wrong > 0) {
      notices.warn(fmt::format("vorojoin was wrong on {}; please report this as a bug",
                               listed(first_wrong_, wrong_answers_named, outcome_.vorojoin_wrong)));
    }
    outcome_.counts = counts;
    return outcome_;
  }

 private:
  void add_to_census(PointBatch& batch, const BatchAnswers& answers,
                     std::span<const Disagreement> found) {
    const Coordinates& points = batch.rows().coordinates();
    census_->add(points, answers, assigner_);
    for (const Disagreement& entry : found) {
      census_->disagreements.add(
          {points.at(entry.row),
           fmt::format("{} in zone {}: vorojoin says {}, GEOS says {}. Wrong: {}.",
                       batch.position(entry.row), fids_[entry.zone], name_of(entry.ours),
                       name_of(entry.geos), who_erred(entry))});
    }
  }

  void write(PointBatch& batch, std::span<const Disagreement> found) {
    Table values(schema_.fields.size());
    Coordinates places;
    std::vector<OutputRow> order;
    for (const Disagreement& entry : found) {
      const std::string path = printable(batch.path());
      const std::string position = batch.position(entry.row);
      for (const Value& value :
           {Value(path), Value(position), Value(fids_[entry.zone]), Value(name_of(entry.ours)),
            Value(name_of(entry.geos)), Value(name_of(entry.exact)), Value(who_erred(entry))}) {
        values.push(value);
      }
      values.end_row();
      places.x.push_back(batch.rows().coordinates().x[entry.row]);
      places.y.push_back(batch.rows().coordinates().y[entry.row]);
      order.push_back({static_cast<std::uint32_t>(order.size()), OutputRow::nothing_added});
    }
    TableRows rows(schema_, std::move(values), std::move(places));
    writer_->encode(rows, order)->write();
  }

  const std::vector<std::int64_t>& fids_;
  Assigner assigner_;
  Census* census_;
  RowSchema schema_;
  std::unique_ptr<RowWriter> writer_;
  ValidationOutcome outcome_;
  std::vector<std::string> first_wrong_;
};

class ExaminedBatch final : public BatchResult {
 public:
  ExaminedBatch(PointBatch& batch, Matcher& matcher, Examiner& examiner, Tally& tally,
                Findings& findings)
      : batch_(batch),
        tally_(tally),
        findings_(findings),
        answers_(matcher.locate(batch.rows().coordinates(), Predicate::intersects)),
        found_(examiner.examine(matcher, batch.rows().coordinates(), answers_)) {}

  void deliver() override {
    tally_.add(batch_, answers_, Counts::of(batch_.rows().coordinates(), answers_));
    findings_.add(batch_, answers_, found_);
  }

 private:
  PointBatch& batch_;
  Tally& tally_;
  Findings& findings_;
  BatchAnswers answers_;
  std::vector<Disagreement> found_;
};

}  // namespace

ValidationOutcome validate(Inputs& inputs, bool strict, const std::optional<OutputRequest>& output,
                           Census* census, const Progress& progress, Notices& notices) {
  const ZoneSet& zones = inputs.locator().zones();
  const std::unique_ptr<PointSource> probes = inputs.request().points.paths.empty()
                                                  ? open_probes(zones, inputs.request().zones.path)
                                                  : nullptr;
  Tally tally(strict);
  Findings findings(inputs, output, census, notices);
  tbb::enumerable_thread_specific<std::unique_ptr<Examiner>> examiners(
      [&] { return std::make_unique<Examiner>(zones, inputs.matchers().placement()); });
  stream_batches(
      probes ? *probes : inputs.points(),
      [&](PointBatch& batch) {
        return std::make_unique<ExaminedBatch>(batch, inputs.matchers().local(), *examiners.local(),
                                               tally, findings);
      },
      progress);
  if (probes) {
    inputs.finish();
    tally.check_against(*probes, inputs.request().zones.path);
  } else {
    conclude(inputs, tally, Predicate::intersects, notices);
  }
  return findings.finish(tally.counts(), notices);
}

}  // namespace vorojoin
