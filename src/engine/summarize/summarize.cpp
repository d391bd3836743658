#include "engine/summarize/summarize.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/stages.hpp"
#include "core/columns/column_namer.hpp"
#include "core/geometry/centroid.hpp"
#include "engine/match/sampled_points.hpp"
#include "engine/match/zone_columns.hpp"

namespace vorojoin {
namespace {

Hits hits_in(const MatchedBatch& batch, RunMatcher& matcher) {
  Hits hits;
  matcher.add_hits(batch, JoinKind::inner, 0, hits);
  return hits;
}

class SummarizedBatch final : public BatchResult {
 public:
  SummarizedBatch(RunMatcher& matcher, ZoneStatistics& totals, PointBatch& batch)
      : matcher_(matcher),
        totals_(totals),
        batch_(matcher.match(batch)),
        cells_(totals.read(batch.rows(), hits_in(batch_, matcher))) {}

  void deliver() override {
    matcher_.account_for(batch_);
    totals_.add(batch_.source, std::move(cells_));
  }

 private:
  RunMatcher& matcher_;
  ZoneStatistics& totals_;
  MatchedBatch batch_;
  ZoneStatistics::Batch cells_;
};

/// With one location the zones' own fields keep their names, and the zones are the geometry.
OutputSchema summary_schema(const Scene& scene, const ZoneColumns& zone_columns,
                            const ZoneStatistics& totals, const std::string& prefix) {
  const std::optional<Crs>& crs = scene.zones_side().crs;
  const std::vector<std::string> locations = scene.location_prefixes();
  OutputSchema schema{.points = {.style = scene.point_schema().style,
                                 .from_delimited_text = scene.point_schema().from_delimited_text,
                                 .crs_wkt = crs ? crs->wkt : ""},
                      .shapes = locations.size() == 1 ? &scene.zones().drawn : nullptr,
                      .has_paths = locations.size() > 1,
                      .expected_rows = totals.rows()};
  for (const std::string& before : locations) {
    schema.groups.push_back(zone_columns.group(before));
  }
  schema.groups.push_back({totals.fields()});
  const bool keeps_names = locations.front().empty();
  ColumnNamer namer({.fields = keeps_names ? scene.zones().fields : std::vector<Field>()});
  for (ColumnGroup& group : schema.groups) {
    const bool is_own = keeps_names && group.shared != nullptr;
    for (Field& field : std::span(group.fields).first(is_own ? 1 : group.fields.size())) {
      field.name = namer.claim(prefix + field.name);
    }
  }
  return schema;
}

/// The centroid of the zone's widest polygon, which its islands do not pull into the sea.
Point middle_of(const ZoneSet& shapes, std::uint32_t zone) {
  std::span<const Point> widest;
  double most = -1;
  for (const std::uint32_t polygon : shapes.polygons_of(zone)) {
    const std::span<const Point> ring = shapes.ring(shapes.rings_of(polygon).first);
    if (const Box box = Box::around(ring); box.width() * box.height() > most) {
      most = box.width() * box.height();
      widest = ring;
    }
  }
  return ring_centroid(widest);
}

/// Of the zones that rows name.
std::vector<Point> middles_of(const Scene& scene, const ZoneStatistics& totals,
                              std::size_t locations) {
  std::vector<Point> middles(scene.zones().fids.size(), {NAN, NAN});
  for (std::size_t row = 0; row < totals.rows(); ++row) {
    for (std::size_t location = 0; location < locations; ++location) {
      if (const std::uint32_t zone = totals.zone(row, location); std::isnan(middles[zone].x)) {
        middles[zone] = middle_of(scene.locator().zones(), zone);
      }
    }
  }
  return middles;
}

struct SummarySlice {
  std::size_t first = 0;
  std::vector<std::uint32_t> rows;
  /// For each location.
  std::vector<std::vector<std::uint32_t>> zones;
  Table cells;
  Paths paths;
  std::unique_ptr<EncodedRows> encoded;

  /// With `middles`, a row's geometry is the line through those of its zones.
  OutputBatch fill(const ZoneStatistics& totals, const ZoneColumns& zone_columns,
                   std::span<const Point> middles) {
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<Point> line(middles.empty() ? 0 : zones.size());
    for (const std::uint32_t row : rows) {
      totals.push_row(first + row, cells);
      for (std::size_t i = 0; i < zones.size(); ++i) {
        zones[i].push_back(totals.zone(first + row, i));
      }
      for (std::size_t i = 0; i < line.size(); ++i) {
        line[i] = middles[zones[i].back()];
      }
      paths.add(line.begin(), line.end());
    }
    OutputBatch batch{.subjects = zones.size() > 1 ? rows : zones.front(),
                      .paths = zones.size() > 1 ? &paths : nullptr};
    for (const std::vector<std::uint32_t>& each : zones) {
      batch.groups.push_back({&zone_columns, each});
    }
    batch.groups.push_back({&cells, rows});
    return batch;
  }
};

void write_summary(const Scene& scene, const SummaryRules& rules, const ZoneStatistics& totals,
                   const OpenWriter& open_output) {
  constexpr std::size_t rows_per_slice = 4096;
  const ZoneColumns zone_columns(scene.zones());
  const std::unique_ptr<RowWriter> writer =
      open_output(summary_schema(scene, zone_columns, totals, rules.prefix));
  const std::size_t locations = scene.location_prefixes().size();
  const std::vector<Point> middles =
      locations > 1 && rules.draws ? middles_of(scene, totals, locations) : std::vector<Point>();
  std::size_t next = 0;
  run_stages<SummarySlice>(
      [&](SummarySlice& slice) {
        slice.rows.resize(std::min(rows_per_slice, totals.rows() - next));
        slice.zones.resize(locations);
        slice.cells = Table(totals.fields().size());
        slice.first = std::exchange(next, next + slice.rows.size());
        return !slice.rows.empty();
      },
      {{Threads::all,
        [&](SummarySlice& slice) {
          slice.encoded = writer->encode(slice.fill(totals, zone_columns, middles));
        }},
       {Threads::one_in_order, [](SummarySlice& slice) { slice.encoded->write(); }}});
  writer->commit(totals.rows());
}

void sample_periods(const ZoneStatistics& totals, const Period& period, MapSample& map_sample) {
  map_sample.period = period;
  for (std::size_t row = 0; row < totals.rows(); ++row) {
    if (const std::optional<std::int64_t> value = totals.period(row)) {
      const auto [entry, is_new] = map_sample.periods.try_emplace(*value);
      if (is_new) {
        entry->second.text = totals.period_text(*value);
      }
      auto& counts = entry->second.per_zone;
      if (counts.empty() || counts.back().first != totals.zone(row, 0)) {
        counts.emplace_back(totals.zone(row, 0), 0);
      }
      counts.back().second += totals.count(row);
    }
  }
}

}  // namespace

SummaryOutcome summarize(const Scene& scene, const SummaryRules& rules,
                         const OpenWriter& open_output, MapSample* map_sample,
                         const Progress& progress) {
  RunMatcher matcher(scene, rules.matching, map_sample);
  SampledPoints points(
      scene.points(),
      rules.has_time() || std::ranges::any_of(rules.statistics, &Statistic::is_extreme));
  ZoneStatistics totals(scene, rules, points.sample());
  stream_batches(
      points,
      [&](PointBatch& batch) { return std::make_unique<SummarizedBatch>(matcher, totals, batch); },
      progress);
  const RunCounts counts = matcher.conclude();
  const SkippedCells skipped = totals.finish(scene.notices());
  write_summary(scene, rules, totals, open_output);
  if (map_sample != nullptr && rules.period) {
    sample_periods(totals, *rules.period, *map_sample);
  }
  return {counts, totals.rows(), skipped, totals.rows_without_time()};
}

}  // namespace vorojoin
