#include "engine/columns/time_column.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/table/value_text.hpp"

namespace vorojoin {
namespace {

/// Bounds the memory of the batches that are held back.
constexpr std::uint64_t most_rows_in_doubt = 8'000'000;

}  // namespace

TimeColumn::TimeColumn(TimeColumns columns, LocalClock clock, Unusable unusable, std::string file,
                       std::string name)
    : columns_(std::move(columns)),
      clock_(std::move(clock)),
      unusable_(unusable),
      file_(std::move(file)),
      name_(std::move(name)) {}

TimeColumn TimeColumn::of_rows(const Scene& scene, const TimeRequest& request,
                               const TableSample& sample, bool strict) {
  const PointLayer& points = scene.points().layer();
  const std::string& file = scene.points_side().name;
  const TimeColumns columns =
      TimeChooser(points.schema.fields, sample, request, points.decimal_mark)
          .choose(file, scene.notices());
  return {columns, request.clock, strict ? Unusable::is_error : Unusable::leaves_row_out, file,
          sample.names[columns.column]};
}

std::int64_t TimeColumn::instant_of_local(std::int64_t local, LocalClock& clock,
                                          std::uint64_t& odd) const {
  if (clock_.name().empty()) {
    return local;
  }
  const LocalClock::Instants instants = clock.instants_of(local);
  odd += instants.kind == LocalClock::Instants::Kind::unique ? 0 : 1;
  return instants.before;
}

TimeColumn::Batch TimeColumn::of_counts(CountedTimes counts) const {
  Batch batch{{std::move(counts.microseconds)}};
  (counts.in_utc ? batch.evidence.with_offset : batch.evidence.without_offset) = true;
  LocalClock clock = clock_;
  for (std::uint32_t row = 0; row < batch.times[0].size(); ++row) {
    if (std::int64_t& time = batch.times[0][row]; time == none) {
      batch.unusable.push_back(row);
    } else if (!counts.in_utc) {
      time = instant_of_local(time, clock, batch.evidence.at_clock_change[0]);
    }
  }
  return batch;
}

TimeColumn::Batch TimeColumn::read(Rows& rows) const {
  if (auto counts = columns_.time_of_day ? std::nullopt : rows.counted_times(columns_.column)) {
    return of_counts(std::move(*counts));
  }
  Batch batch{{std::vector(rows.size(), none)}};
  Evidence& evidence = batch.evidence;
  TimeReader reader(columns_);
  LocalClock clock = clock_;
  for (std::uint32_t row = 0; row < batch.times[0].size(); ++row) {
    const SpeltTime time = reader.read([&](std::size_t column) { return rows.cell(row, column); });
    if (!time.exists()) {
      batch.unusable.push_back(row);
      continue;
    }
    if (time.microseconds[day_first] != time.microseconds[month_first]) {
      keep_both_readings(time, row, rows, batch);
    }
    (time.has_offset ? evidence.with_offset : evidence.without_offset) = true;
    evidence.with_time_of_day |= time.has_time_of_day;
    for (std::size_t order = 0; order < 2 && !batch.times[order].empty(); ++order) {
      const std::int64_t given =
          time.microseconds[time.microseconds[order] == none ? 1 - order : order];
      batch.times[order][row] =
          time.has_offset ? given : instant_of_local(given, clock, evidence.at_clock_change[order]);
    }
  }
  return batch;
}

void TimeColumn::keep_both_readings(const SpeltTime& time, std::size_t row, Rows& rows,
                                    Batch& batch) const {
  const auto& [if_day_first, if_month_first] = time.microseconds;
  Evidence& evidence = batch.evidence;
  const bool is_doubtful = if_day_first != none && if_month_first != none;
  std::string& example = is_doubtful
                             ? evidence.doubtful
                             : evidence.proofs[if_day_first == none ? month_first : day_first];
  if (example.empty()) {
    append_cell(example, rows.cell(row, columns_.column), FieldType::text, {'\t'});
  }
  if (is_doubtful && batch.times[month_first].empty()) {
    batch.times[month_first] = batch.times[day_first];
    evidence.at_clock_change[month_first] = evidence.at_clock_change[day_first];
  }
}

void TimeColumn::add(const PointBatch& source, const Batch& batch) {
  if (unusable_ == Unusable::is_error && !batch.unusable.empty()) {
    throw Error(source.path(), source.position(batch.unusable.front()) + " has no usable time",
                "correct it, or leave out --strict to pass over it");
  }
  unusable_rows_.add(source, batch.unusable);
  const Evidence& more = batch.evidence;
  for (const DayOrder each : {day_first, month_first}) {
    seen_.proofs[each] = seen_.proofs[each].empty() ? more.proofs[each] : seen_.proofs[each];
    seen_.at_clock_change[each] +=
        more.at_clock_change[batch.times[each].empty() ? day_first : each];
  }
  seen_.doubtful = seen_.doubtful.empty() ? more.doubtful : seen_.doubtful;
  seen_.with_offset |= more.with_offset;
  seen_.without_offset |= more.without_offset;
  seen_.with_time_of_day |= more.with_time_of_day;
  if (!seen_.proofs[day_first].empty() && !seen_.proofs[month_first].empty()) {
    refuse_doubt(fmt::format("has the day first in {} but the month first in {}",
                             excerpt(seen_.proofs[day_first]), excerpt(seen_.proofs[month_first])));
  }
  rows_in_doubt_ += in_doubt() ? batch.times[0].size() : 0;
  if (rows_in_doubt_ > most_rows_in_doubt) {
    refuse_doubt(fmt::format("does not show within {} whether {} has the day or the month first",
                             counted(most_rows_in_doubt, "row"), excerpt(seen_.doubtful)));
  }
}

std::optional<DayOrder> TimeColumn::order() const {
  if (seen_.proofs[day_first].empty() && seen_.proofs[month_first].empty()) {
    return {};
  }
  return seen_.proofs[day_first].empty() ? month_first : day_first;
}

void TimeColumn::refuse_doubt(std::string_view cause) const {
  const std::string& example = seen_.doubtful.empty() ? seen_.proofs[day_first] : seen_.doubtful;
  throw Error(file_, fmt::format("column {} {}", excerpt(name_), cause),
              time_format_options(example, {"dmY", "mdY"}));
}

void TimeColumn::finish(Notices& notices) const {
  if (in_doubt()) {
    refuse_doubt(fmt::format("does not show whether {} has the day or the month first",
                             excerpt(seen_.doubtful)));
  }
  const std::string column = "column " + excerpt(name_);
  const DayOrder used = order().value_or(day_first);
  if (order()) {
    notices.note(fmt::format("{} was read as {}/year, as {} shows", column,
                             used == day_first ? "day/month" : "month/day",
                             excerpt(seen_.proofs[used])));
  }
  if (unusable_rows_.count() > 0 && unusable_ == Unusable::skips_cell) {
    notices.note(
        fmt::format("{}: skipped, with no usable time, {}", column, unusable_rows_.described()));
  } else if (unusable_rows_.count() > 0) {
    notices.warn("left out, with no usable time, " + unusable_rows_.described());
  }
  if (seen_.with_offset && seen_.without_offset && clock_.name().empty()) {
    notices.warn(column +
                 " has times with an offset and times without; those were taken as UTC, "
                 "and --timezone states another zone");
  }
  if (seen_.at_clock_change[used] > 0 && !only_dates()) {
    notices.warn(fmt::format(
        "{} has {} that came twice or never in {}, as the clocks changed; the offset from before "
        "the change was taken",
        column, counted(seen_.at_clock_change[used], "time"), clock_.name()));
  }
}

Field TimeColumn::field(std::string name) const {
  return {.name = std::move(name), .type = FieldType::date_time, .time_zone = clock_.name()};
}

}  // namespace vorojoin
