#include "job.hpp"

#include <nanobind/stl/tuple.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

#include <future>
#include <numeric>

#include "core/arrow/arrow_cells.hpp"
#include "core/arrow/arrow_points.hpp"
#include "core/columns/zone_fields.hpp"
#include "engine/join/join.hpp"
#include "engine/summarize/summarize.hpp"
#include "file_points.hpp"
#include "gathering_writer.hpp"
#include "io/parquet/parquet_writer.hpp"
#include "portable_index.hpp"
#include "python_geodesy.hpp"

namespace vorojoin {
namespace {

using Names = std::vector<std::string>;

/// Thrown through the engine to stop it.
struct Stopped {};

/// A Job, in a form that needs no GIL.
struct JobRequest {
  explicit JobRequest(nb::handle job);

  JoinRules join;
  std::optional<SummaryRules> summary;
  FileOptions reading;
  std::optional<std::string> points_crs;
  bool swap_xy;
  int threads;

  std::shared_ptr<const PortableIndex> index;
  /// The feature ids, then the fields.
  std::vector<ArrowVector> attributes;
  std::optional<Names> fields;
  std::string zones_name;
  std::optional<std::string> zones_crs;
};

JobRequest::JobRequest(nb::handle job)
    : swap_xy(attribute<bool>(job, "swap_xy")), threads(attribute<int>(job, "thread_count")) {
  const auto text = [&](const char* name) {
    return attribute<std::optional<std::string>>(job, name);
  };
  const auto [predicate, match, how] =
      attribute<std::tuple<Predicate, MatchRule, JoinKind>>(job, "choices");
  join = {{predicate, match, attribute<std::optional<double>>(job, "nearest"),
           attribute<bool>(job, "strict")},
          how,
          text("prefix").value_or(""),
          attribute<Names>(job, "reserved_names")};
  if (const auto statistics = attribute<std::optional<Names>>(job, "stat")) {
    summary = {join.matching, {}, text("by"), join.prefix};
    for (const std::string& statistic : *statistics) {
      summary->statistics.push_back(Statistic::parse(statistic));
    }
  }
  reading = {{{text("x").value_or(""), text("y").value_or(""), text("geometry").value_or(""),
               text("xy_unit") ? std::optional(angle_unit_named(*text("xy_unit"))) : std::nullopt},
              text("delimiter") ? std::optional(delimiter_named(*text("delimiter"))) : std::nullopt,
              attribute<bool>(job, "no_header"),
              text("encoding").value_or("")},
             text("layer").value_or(""),
             join.matching.strict};
  points_crs = text("crs");
  fields = attribute<std::optional<Names>>(job, "fields");

  const nb::object zones = job.attr("zones");
  index = attribute<std::shared_ptr<PortableIndex>>(zones, "_index");
  for (const nb::handle batch : zones.attr("_attribute_batches")()) {
    attributes.push_back(batch_from(batch));
  }
  zones_name = attribute<std::string>(zones, "_name");
  zones_crs = attribute<std::optional<std::string>>(zones, "_crs_text");
}

/// The columns of the attributes that follow the feature ids in the output.
std::vector<std::size_t> wanted_columns(const JobRequest& request) {
  std::vector<Field> all = fields_of(request.attributes.front());
  all.erase(all.begin());
  std::vector<std::size_t> columns(request.fields ? 0 : all.size());
  std::iota(columns.begin(), columns.end(), 1);
  for (const std::string& name : request.fields.value_or(Names())) {
    columns.push_back(1 + zone_field_named(name, all, "", request.zones_name));
  }
  return columns;
}

ZoneLayer layer_of(const JobRequest& request, std::span<const std::size_t> columns) {
  ZoneLayer layer;
  std::vector<ArrowVector> batches;
  for (const ArrowVector& batch : request.attributes) {
    const auto* const fids = batch.children.front().values<std::int64_t>();
    layer.fids.insert(layer.fids.end(), fids, fids + batch.length);
    batches.push_back(batch.select(columns));
  }
  layer.fields = fields_of(batches.front());
  layer.attributes = std::make_unique<ArrowTable>(std::move(batches));
  return layer;
}

std::unique_ptr<PointSource> points_of_source(std::shared_ptr<const ArrowSource> source,
                                              const JobRequest& request, bool writes_parquet,
                                              Notices& notices) {
  const ColumnUse use{request.summary ? request.summary->columns() : Names(), !request.summary};
  return open_arrow_points(
      std::move(source), {request.reading.text.location, use, writes_parquet && request.points_crs},
      notices);
}

/// Only the main thread hears of Ctrl-C, so the work has another, and is told to stop.
template <class Work>
void run_until_interrupted(int threads, Work work) {
  std::atomic<bool> stopped = false;
  const Progress progress = [&](std::uint64_t /*rows*/, std::optional<double> /*share*/) {
    if (stopped) {
      throw Stopped();
    }
  };
  std::future<void> done = std::async(std::launch::async, [&] {
    tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute([&] {
      work(progress);
    });
  });
  while (without_gil([&] { return done.wait_for(std::chrono::milliseconds(20)); }) !=
         std::future_status::ready) {
    if (PyErr_CheckSignals() != 0) {
      const nb::python_error interruption;
      stopped = true;
      without_gil([&] { done.wait(); });
      throw nb::python_error(interruption);
    }
  }
  done.get();
}

ParquetOutput output_through(const SharedObject& write) {
  const auto write_bytes = [write](std::string_view bytes) {
    const nb::gil_scoped_acquire gil;
    (*write)(nb::steal(
        PyMemoryView_FromMemory(const_cast<char*>(bytes.data()), std::ssize(bytes), PyBUF_READ)));
  };
  return {"the output", "", write_bytes, [] {}};
}

nb::dict counts_of(const JoinOutcome& outcome) {
  nb::dict counts;
  counts["read"] = outcome.counts.read;
  counts["matched"] = outcome.counts.matched;
  counts["unmatched"] = outcome.counts.unmatched;
  counts["no_location"] = outcome.counts.no_location;
  counts["written"] = outcome.written;
  return counts;
}

}  // namespace

nb::dict run_job(nb::handle job, nb::handle points, nb::handle write, Notices& notices) {
  JobRequest request(job);
  const bool is_file = nb::isinstance<nb::str>(points);
  const auto source = is_file ? nullptr : nb::cast<std::shared_ptr<ArrowSource>>(points);
  const std::string name = is_file ? nb::cast<std::string>(points) : source->name();
  if (source && write.is_none()) {  // The package keeps even geometry that is no field.
    request.join.reserved_names = source->columns().column_names();
  }
  const SharedObject parquet = write.is_none() ? nullptr : shared_object(nb::borrow(write));
  const std::vector<std::size_t> columns = wanted_columns(request);

  GatheredOutput output;
  const OpenWriter open_output = [&](OutputSchema schema) {
    return parquet ? open_parquet_writer(output_through(parquet), std::move(schema),
                                         python_parquet_tools(), notices)
                   : gathering_writer(std::move(schema), output, notices);
  };
  JoinOutcome outcome;
  run_until_interrupted(request.threads, [&](const Progress& progress) {
    const Geodesy& geodesy = python_geodesy();
    std::optional<Crs> crs = crs_from(request.points_crs, "--points-crs");
    const std::unique_ptr<PointSource> rows =
        is_file ? points_of_file(name, request.reading, !request.summary, progress, notices)
                : points_of_source(source, request, parquet != nullptr, notices);
    crs = crs ? crs : crs_of_points(geodesy, rows->layer(), name, notices);
    const ZoneLayer zones = layer_of(request, columns);
    Scene scene(geodesy, rows.get(), {name, crs, request.swap_xy}, zones,
                {request.zones_name, crs_from(request.zones_crs, "--zones-crs")}, notices);
    scene.plan_placement();
    scene.use(request.index->locator());
    if (request.summary) {
      const SummaryOutcome summary =
          summarize(scene, *request.summary, open_output, nullptr, progress);
      outcome = {summary.counts, summary.written};
    } else {
      outcome = join(scene, request.join, open_output, nullptr, progress);
    }
  });

  nb::dict result;
  result["counts"] = counts_of(outcome);
  result["rows"] = as_numpy(std::move(output.rows));
  result["own"] = std::move(output.own);
  result["zone_names"] = output.zone_names;
  result["zone_columns"] = columns;
  result["zones"] = as_numpy(std::move(output.zones));
  result["last"] = std::move(output.last);
  return result;
}

}  // namespace vorojoin
