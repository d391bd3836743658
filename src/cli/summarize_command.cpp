
#include "cli/commands.hpp"
#include "cli/input_options.hpp"
#include "cli/match_options.hpp"
#include "cli/output_options.hpp"
#include "cli/report_option.hpp"
#include "cli/stats.hpp"
#include "engine/summarize/summarize.hpp"

namespace vorojoin {
namespace {

OptionGroup summary_options() {
  return {"Statistics",
          {{"stat", "F:COL",
            "Add a statistic of a column. F is sum, mean, min, max or distinct; repeatable", true},
           {"by", "COL", "Write a row for each zone and value of this column"}}};
}

std::vector<Statistic> wanted_statistics(const Arguments& arguments) {
  std::vector<Statistic> statistics;
  for (const std::string& text : arguments.all("stat")) {
    statistics.push_back(arguments.checked(text, Statistic::parse));
  }
  return statistics;
}

ExitStatus run_summarize(const Arguments& arguments, Console& console) {
  if (arguments.files().size() < 2) {
    arguments.refuse("summarize needs a file of points and a file of zones");
  }
  const SummaryRules rules{
      .matching = match_rules(arguments),
      .statistics = wanted_statistics(arguments),
      .by = arguments.has("by") ? std::optional(arguments.text("by")) : std::nullopt,
      .prefix = arguments.text("prefix")};
  InputRequest request = input_request(arguments);
  const OutputRequest output = checked_output_request(arguments);
  check_stats_path(arguments, output);
  ReportOption report(arguments, output);
  request.zones.fields = wanted_fields(arguments);
  request.points.use.values = rules.columns();
  request.zones.keeps_drawn_shapes = !writes_text(output);

  const Inputs inputs(request, console.notices());
  const SummaryOutcome outcome = summarize(inputs.scene(), rules, inputs.writer_to(output),
                                           report.start(inputs.scene()), console.progress(false));
  inputs.zone_source().tell_stored_use();

  report.write({"summarize", outcome.counts}, inputs);
  write_stats(arguments.text("stats"), outcome.counts,
              {{"written", outcome.written},
               {"skipped_empty", outcome.skipped.empty},
               {"skipped_not_numeric", outcome.skipped.not_numeric}},
              inputs, console);
  console.close_with({describe_counts(outcome.counts, "point"),
                      describe_writing(outcome.written, output, console)});
  return ExitStatus::done;
}

}  // namespace

Command summarize_command() {
  return {.name = "summarize",
          .usage = "POINTS... ZONES [-o OUT]",
          .purpose = "Write each zone with statistics of its points",
          .example = "fixes.csv districts.shp --stat mean:speed_kmh -o speeds.gpkg",
          .options = {summary_options(), match_options(),
                      output_options("File to write (default: CSV on standard output)"),
                      report_options(), point_options(), zone_options()},
          .run = run_summarize};
}

}  // namespace vorojoin
