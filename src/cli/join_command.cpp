#include "cli/commands.hpp"
#include "cli/input_options.hpp"
#include "cli/match_options.hpp"
#include "cli/output_options.hpp"
#include "cli/report_option.hpp"
#include "cli/stats.hpp"
#include "engine/join/join.hpp"

namespace vorojoin {
namespace {

OptionGroup join_options() {
  return {"Join",
          {{"how", "left|inner|anti", "Keep all points (default), the matched or the unmatched"}}};
}

ExitStatus run_join(const Arguments& arguments, Console& console) {
  if (arguments.files().size() < 2) {
    arguments.refuse("join needs a file of points and a file of zones");
  }
  const JoinRules rules{
      .matching = match_rules(arguments),
      .kind = arguments.choice<JoinKind>(
          "how", {{"left", JoinKind::left}, {"inner", JoinKind::inner}, {"anti", JoinKind::anti}}),
      .prefix = arguments.text("prefix")};
  InputRequest request = input_request(arguments);
  const OutputRequest output = checked_output_request(arguments);
  check_stats_path(arguments, output);
  ReportOption report(arguments, output);
  request.zones.fields = wanted_fields(arguments);
  request.points.find_types = !writes_text(output);
  if (writes_parquet(output)) {
    request.points.use = {.values = std::vector<std::string>(), .carried = true};
  }

  const Inputs inputs(request, console.notices());
  const JoinOutcome outcome =
      join(inputs.scene(), rules, inputs.writer_to(output), report.start(inputs.scene()),
           console.progress(output.path == "-"));
  inputs.zone_source().tell_stored_use();

  report.write({"join", outcome.counts}, inputs);
  write_stats(arguments.text("stats"), outcome.counts, {{"written", outcome.written}}, inputs,
              console);
  console.close_with({describe_counts(outcome.counts, "point"),
                      describe_writing(outcome.written, output, console)});
  return ExitStatus::done;
}

}  // namespace

Command join_command() {
  return {.name = "join",
          .usage = "POINTS... ZONES [-o OUT]",
          .purpose = "Write each point with its zone's attributes",
          .example = "fixes.csv districts.shp -o joined.gpkg",
          .options = {join_options(), match_options(),
                      output_options("File to write (default: CSV on standard output)"),
                      report_options(), point_options(), zone_options()},
          .run = run_join};
}

}  // namespace vorojoin
