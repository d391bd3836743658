#include <fmt/core.h>

#include <sstream>

#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/input_options.hpp"
#include "cli/output_options.hpp"
#include "cli/stats.hpp"
#include "join/join.hpp"

namespace vorojoin {
namespace {

OptionGroup join_options() {
  return {
      "Join",
      {{"predicate", "intersects|contains|touches",
        "Match the interior and the boundary (default), the interior only or the boundary only"},
       {"match", "first|all", "Give a point one zone (default), or a row for each of its zones"},
       {"how", "left|inner|anti", "Keep all points (default), the matched or the unmatched"},
       {"fields", "A,B", "Zone fields to add (default: all)"},
       {"prefix", "TEXT", "Put this before the name of every added column"}}};
}

std::optional<std::vector<std::string>> wanted_fields(const Arguments& arguments) {
  if (!arguments.has("fields")) {
    return std::nullopt;
  }
  std::vector<std::string> names;
  std::istringstream list(arguments.text("fields"));
  for (std::string name; std::getline(list, name, ',');) {
    if (!trimmed(name).empty()) {
      names.emplace_back(trimmed(name));
    }
  }
  return names;
}

ExitStatus run_join(const Arguments& arguments, Console& console) {
  if (arguments.files().size() < 2) {
    arguments.refuse("join needs a file of points and a file of zones");
  }
  const JoinRules rules{.predicate = arguments.choice<Predicate>("predicate"),
                        .match = arguments.choice<MatchRule>("match"),
                        .kind = arguments.choice<JoinKind>("how"),
                        .prefix = arguments.text("prefix"),
                        .strict = arguments.has("strict")};
  InputRequest request = input_request(arguments);
  const OutputRequest output = checked_output_request(arguments);
  check_stats_path(arguments, output);
  request.zones.fields = wanted_fields(arguments);
  request.points.find_types = !writes_text(output);

  Inputs inputs(request, console.notices());
  const JoinOutcome outcome =
      join(inputs, rules, output, console.progress(output.path == "-"), console.notices());

  write_stats(arguments.text("stats"), outcome.counts, {{"written", outcome.written}}, inputs,
              console);
  console.close_with({describe_counts(outcome.counts, "point"),
                      fmt::format("wrote {} to {} in {:.2f} s", counted(outcome.written, "row"),
                                  name_of_output(output), console.seconds())});
  return ExitStatus::done;
}

}  // namespace

Command join_command() {
  return {
      .name = "join",
      .usage = "POINTS... ZONES [-o OUT]",
      .purpose = "Write each point with its zone's attributes",
      .example = "fixes.csv districts.shp -o joined.gpkg",
      .options = {join_options(), output_options("File to write (default: CSV on standard output)"),
                  point_options(), zone_options()},
      .run = run_join};
}

}  // namespace vorojoin
