#include "cli/commands.hpp"
#include "cli/match_options.hpp"
#include "cli/matching_run.hpp"
#include "engine/join/join.hpp"
#include "io/write/output_file.hpp"

namespace vorojoin {
namespace {

OptionGroup join_options() {
  return {"Join",
          {{"how", "left|inner|anti", "Keep all points (default), the matched or the unmatched"}}};
}

ExitStatus run_join(const Arguments& arguments, Console& console) {
  const JoinRules rules{
      .matching = match_rules(arguments),
      .kind = arguments.choice<JoinKind>(
          "how", {{"left", JoinKind::left}, {"inner", JoinKind::inner}, {"anti", JoinKind::anti}}),
      .prefix = arguments.text("prefix")};
  MatchingRun run("join", arguments, console);
  PointRequest& points = run.request.points;
  points.find_types = !writes_text(run.output);
  points.answers_at_once = is_stream(run.output.path);
  if (writes_parquet(run.output)) {
    points.use = {.values = std::vector<std::string>(), .carried = true};
  }
  const Scene& scene = run.open();
  const JoinOutcome outcome =
      join(scene, rules, run.writer(), run.map_sample(), console.progress(run.output.path == "-"));
  run.finish(outcome.counts, outcome.written);
  return ExitStatus::done;
}

}  // namespace

Command join_command() {
  return {.name = "join",
          .usage = "POINTS... ZONES [-o OUT]",
          .purpose = "Write each point with its zone's attributes",
          .example = "fixes.csv districts.shp -o joined.gpkg",
          .options = matching_run_options({join_options()}),
          .run = run_join};
}

}  // namespace vorojoin
