#include "join/prepared_zones.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "repair/antimeridian.hpp"
#include "repair/validity.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t zones_named = 3;

void apply_antimeridian_rule(ZoneLayer& layer, const std::string& path, bool wrap,
                             Notices& notices) {
  // Metres that are only taken for degrees have no antimeridian.
  const Box extent = Box::around(layer.shapes.vertices());
  if (extent.min_x < -360 || extent.max_x > 360) {
    return;
  }
  std::vector<std::string> names;
  for (const std::uint32_t zone : zones_that_jump(layer.shapes)) {
    names.push_back(fmt::format("feature {}", layer.fids[zone]));
  }
  if (names.empty()) {
    return;
  }
  const std::string zones =
      fmt::format("{} ({})", counted(names.size(), "zone"), listed(names, zones_named));
  if (wrap) {
    layer.shapes = with_jumps_shortened(layer.shapes);
    notices.note(fmt::format("{}: read {} the short way across the antimeridian", path, zones));
  } else {
    notices.warn(
        fmt::format("{}: an edge of {} jumps the antimeridian and so runs the long way round the "
                    "world; --wrap-antimeridian reads it the short way",
                    path, zones));
  }
}

std::vector<InvalidZone> apply_validity_rule(ZoneLayer& layer, const std::string& path,
                                             InvalidZones rule, Notices& notices) {
  const std::vector<Defect> defects = find_defects(layer.shapes);
  if (defects.empty()) {
    return {};
  }
  std::vector<InvalidZone> invalid;
  std::vector<std::string> names;
  for (const Defect& defect : defects) {
    invalid.push_back({layer.fids[defect.zone], defect.reason});
    names.push_back(fmt::format("feature {} ({})", layer.fids[defect.zone], defect.reason));
  }
  const std::string zones =
      fmt::format("{}: {}", counted(names.size(), "invalid zone"), listed(names, zones_named));
  if (rule == InvalidZones::fail) {
    throw Error(path, zones, "mend the file, or use --invalid repair or --invalid skip");
  }
  const bool repair = rule == InvalidZones::repair;
  try {
    layer.shapes = repair ? with_defects_repaired(layer.shapes, defects)
                          : with_defects_emptied(layer.shapes, defects);
  } catch (const std::runtime_error& failure) {
    throw Error(path, fmt::format("cannot repair {} ({})", zones, failure.what()),
                "mend the file, or use --invalid skip");
  }
  notices.warn(fmt::format("{}: {} {}{}", path, repair ? "repaired" : "left out", zones,
                           names.size() > zones_named ? "; --stats lists them all" : ""));
  return invalid;
}

}  // namespace

PreparedZones prepare_zones(ZoneLayer& layer, const std::string& path, const ZoneRules& rules,
                            bool in_degrees, std::optional<std::uint64_t> expected_points,
                            Notices& notices) {
  if (in_degrees) {
    apply_antimeridian_rule(layer, path, rules.wrap_antimeridian, notices);
  }
  std::vector<InvalidZone> invalid = apply_validity_rule(layer, path, rules.invalid, notices);
  const LayerGenerators generators = LayerGenerators::of(layer.shapes);
  const Resolution resolution = Resolution::suited_to(layer.shapes, expected_points);
  return {Locator(std::move(layer.shapes), generators, resolution), std::move(invalid)};
}

}  // namespace vorojoin
