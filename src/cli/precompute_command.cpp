#include <fmt/core.h>

#include <filesystem>

#include "cli/commands.hpp"
#include "cli/input_options.hpp"
#include "cli/output_options.hpp"
#include "cli/stats.hpp"
#include "commands/precompute/precompute.hpp"
#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/file_access.hpp"

namespace vorojoin {
namespace {

OptionGroup precompute_options() {
  return {"Output",
          {{"output,o", "FILE", "GeoPackage to write"},
           {"in-place", "", "Add or refresh the generators in ZONES, a GeoPackage"},
           {"with-index", "", "Also store the built index, so that a join starts at once"},
           {"generator-layer", "", "Also write the generators as a layer of points"},
           {"output-layer", "NAME", "Name of the layer to write"},
           {"overwrite", "", "Replace the file if it exists"},
           {"stats", "FILE", "Write the summary as JSON"}}};
}

std::optional<OutputRequest> precompute_output(const Arguments& arguments) {
  if (arguments.has("output") == arguments.has("in-place")) {
    arguments.refuse("give either -o OUT.gpkg or --in-place");
  }
  if (arguments.has("output")) {
    if (extension_of(arguments.text("output")) != "gpkg") {
      arguments.refuse("precompute writes a GeoPackage: give -o a name that ends in .gpkg");
    }
    std::error_code absent;
    if (std::filesystem::equivalent(arguments.text("output"), arguments.files().front(), absent)) {
      throw Error(arguments.text("output"), "writing it would destroy the input",
                  "use --in-place in place of -o");
    }
    // The usual refusal offers --overwrite-layer, which this command lacks.
    if (!arguments.has("overwrite") && std::filesystem::exists(arguments.text("output"), absent)) {
      throw Error(arguments.text("output"), "it exists", "add --overwrite to replace it");
    }
    return checked_output_request(arguments);
  }
  for (const char* option : {"zones-where", "zones-oo", "zones-swap-xy", "output-layer"}) {
    if (arguments.has(option)) {
      arguments.refuse(fmt::format("--{} goes with -o, not with --in-place", option));
    }
  }
  return std::nullopt;
}

std::vector<std::string> describe_precomputed(const PrecomputeOutcome& outcome) {
  const auto times_geometry = [&](std::uint64_t bytes) {
    return static_cast<double>(bytes) / static_cast<double>(outcome.geometry_bytes);
  };
  std::vector<std::string> lines{fmt::format("{}, {} invalid", counted(outcome.zones, "zone"),
                                             with_commas(outcome.invalid_zones))};
  if (outcome.geometry_bytes > 0) {
    lines.push_back(fmt::format("geometry {}, generators {}: together {:.2f} times the geometry",
                                counted(outcome.geometry_bytes, "byte"),
                                with_commas(outcome.generator_bytes),
                                times_geometry(outcome.geometry_bytes + outcome.generator_bytes)));
  }
  if (outcome.geometry_bytes > 0 && outcome.index_bytes > 0) {
    lines.push_back(fmt::format("index {}: {:.2f} times the geometry",
                                counted(outcome.index_bytes, "byte"),
                                times_geometry(outcome.index_bytes)));
  }
  if (!outcome.generator_layer.empty()) {
    lines.push_back(fmt::format("{} in layer {}", counted(outcome.generator_points, "generator"),
                                excerpt(outcome.generator_layer)));
  }
  return lines;
}

ExitStatus run_precompute(const Arguments& arguments, Console& console) {
  if (arguments.files().size() != 1) {
    arguments.refuse("precompute needs one file of zones");
  }
  const InputRequest input = input_request(arguments);
  const PrecomputeRequest request{.zones = input.zones,
                                  .zones_crs = input.zones_crs,
                                  .rules = input.rules,
                                  .output = precompute_output(arguments),
                                  .with_index = arguments.has("with-index"),
                                  .generator_layer = arguments.has("generator-layer")};
  check_stats_path(arguments, request.output);

  const PrecomputeOutcome outcome = precompute(request, console.notices());

  write_stats(arguments.text("stats"),
              {{"zones", outcome.zones},
               {"invalid", outcome.invalid_zones},
               {"geometry_bytes", outcome.geometry_bytes},
               {"generator_bytes", outcome.generator_bytes},
               {"index_bytes", outcome.index_bytes},
               {"generator_points", outcome.generator_points}},
              console);
  std::vector<std::string> lines = describe_precomputed(outcome);
  lines.push_back(fmt::format("wrote {} in {:.2f} s",
                              request.output ? request.output->path : request.zones.path,
                              console.seconds()));
  console.close_with(lines);
  return ExitStatus::done;
}

}  // namespace

Command precompute_command() {
  return {.name = "precompute",
          .usage = "ZONES -o OUT.gpkg",
          .purpose = "Store zones in a GeoPackage, ready to be joined",
          .example = "parcels.shp -o parcels.gpkg --with-index",
          .options = {precompute_options(), zone_options()},
          .run = run_precompute};
}

}  // namespace vorojoin
