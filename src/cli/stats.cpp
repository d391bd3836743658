#include "cli/stats.hpp"

#include <nlohmann/json.hpp>

#include "write/whole_file.hpp"

namespace vorojoin {
namespace {

using Json = nlohmann::ordered_json;

void finish_stats(const std::string& path, Json& stats, const Console& console) {
  stats["notes"] = console.notices().notes();
  stats["warnings"] = console.notices().warnings();
  stats["seconds"] = console.seconds();
  write_whole_file(path, stats.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

}  // namespace

void write_stats(const std::string& path, const Counts& counts, const OwnCounts& own,
                 const Inputs& inputs, const Console& console) {
  if (path.empty()) {
    return;
  }
  Json stats{{"read", counts.read},           {"matched", counts.matched},
             {"unmatched", counts.unmatched}, {"no_location", counts.no_location},
             {"multiple", counts.multiple},   {"nearest", counts.nearest}};
  for (const auto& [name, count] : own) {
    stats[name] = count;
  }
  stats["at_origin"] = counts.at_origin;
  stats["exact_arithmetic"] = counts.exact;
  stats["zones"] = inputs.zones().fids.size();
  stats["stored_generators"] = inputs.stored_use().generators;
  stats["recomputed_generators"] = inputs.stored_use().recomputed_generators;
  stats["stored_index"] = inputs.stored_use().index;
  stats["invalid_zones"] = Json::array();
  for (const InvalidZone& zone : inputs.invalid_zones()) {
    stats["invalid_zones"].push_back({{"fid", zone.fid}, {"reason", zone.reason}});
  }
  const auto label = [](const std::optional<Crs>& crs) { return crs ? Json(crs->label) : Json(); };
  stats["points_crs"] = label(inputs.points_crs());
  stats["zones_crs"] = label(inputs.zones_crs());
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
