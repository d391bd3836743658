#include "cli/stats.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "core/geometry/convexity.hpp"
#include "io/write/whole_file.hpp"

namespace vorojoin {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const PointCounts& counts) {
  return {{"read", counts.read},           {"matched", counts.matched},
          {"unmatched", counts.unmatched}, {"no_location", counts.no_location},
          {"multiple", counts.multiple},   {"nearest", counts.nearest}};
}

std::size_t convex_zones_in(const ZoneSet& shapes) {
  return std::ranges::count_if(shapes.zone_numbers(),
                               [&](std::uint32_t zone) { return is_convex_zone(shapes, zone); });
}

void finish_stats(const std::string& path, Json& stats, const Console& console) {
  stats["notes"] = console.notices().notes();
  stats["warnings"] = console.notices().warnings();
  stats["seconds"] = console.seconds();
  write_whole_file(path, stats.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

}  // namespace

void write_stats(const std::string& path, const RunCounts& counts, const OwnCounts& own,
                 const Inputs& inputs, const Console& console) {
  if (path.empty()) {
    return;
  }
  const Scene& scene = inputs.scene();
  const ZoneSource& zones = inputs.zone_source();
  Json stats = json_of(counts.rows);
  for (const auto& [name, count] : own) {
    stats[name] = count;
  }
  for (const auto& [name, of_location] : counts.locations) {
    stats["locations"][name] = json_of(of_location);
  }
  stats["at_origin"] = counts.rows.at_origin;
  stats["exact_arithmetic"] = counts.rows.exact;
  stats["zones"] = scene.zones().fids.size();
  stats["convex_zones"] =
      zones.stored_use().index ? Json() : Json(convex_zones_in(scene.locator().zones()));
  stats["stored_generators"] = zones.stored_use().generators;
  stats["recomputed_generators"] = zones.stored_use().recomputed_generators;
  stats["stored_index"] = zones.stored_use().index;
  stats["invalid_zones"] = Json::array();
  for (const InvalidZone& zone : zones.invalid()) {
    stats["invalid_zones"].push_back({{"fid", zone.fid}, {"reason", zone.reason}});
  }
  const auto label = [](const std::optional<Crs>& crs) { return crs ? Json(crs->label) : Json(); };
  stats["points_crs"] = label(scene.points_side().crs);
  stats["zones_crs"] = label(scene.zones_side().crs);
  finish_stats(path, stats, console);
}

void write_stats(const std::string& path, const OwnCounts& own, const Console& console) {
  if (path.empty()) {
    return;
  }
  Json stats;
  for (const auto& [name, count] : own) {
    stats[name] = count;
  }
  finish_stats(path, stats, console);
}

}  // namespace vorojoin
