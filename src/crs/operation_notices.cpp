#include "crs/operation_notices.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/strings.hpp"

namespace vorojoin {
namespace {

/// Without the steps that only put x first.
std::string plain_name(std::string_view name) {
  constexpr std::string_view separator = " + ";
  std::string plain;
  while (!name.empty()) {
    const std::string_view step = name.substr(0, name.find(separator));
    if (step.find("axis order") == std::string_view::npos) {
      plain += fmt::format("{}{}", plain.empty() ? "" : separator, step);
    }
    name.remove_prefix(std::min(name.size(), step.size() + separator.size()));
  }
  return plain.empty() ? "no change of coordinates" : plain;
}

std::vector<std::string> missing_grids(const Proj& proj, const PJ* operation) {
  std::vector<std::string> missing;
  for (int i = 0; i < proj_coordoperation_get_grid_used_count(proj.context(), operation); ++i) {
    const char* name = "";
    int available = 0;
    proj_coordoperation_get_grid_used(proj.context(), operation, i, &name, nullptr, nullptr,
                                      nullptr, nullptr, nullptr, &available);
    if (available == 0) {
      missing.emplace_back(name);
    }
  }
  return missing;
}

void warn_of_missing_grid(const Crs& from, const Crs& to, const Operation& used, Notices& notices) {
  std::optional<Transform> to_degrees = Transform::between(from, Crs::wgs84());
  if (!to_degrees) {
    return;
  }
  const Point place = to_degrees->apply(used.example);
  const Proj& proj = Proj::of_this_thread();
  for (const ProjObject& candidate :
       proj.operations(proj.horizontal_crs(from.wkt).get(), proj.horizontal_crs(to.wkt).get(),
                       PROJ_GRID_AVAILABILITY_IGNORED)) {
    const double accuracy = proj_coordoperation_get_accuracy(proj.context(), candidate.get());
    const bool better = accuracy >= 0 && (used.accuracy < 0 || accuracy < used.accuracy);
    if (!better || !AreaOfUse(proj, candidate.get()).contains(place.x, place.y)) {
      continue;
    }
    if (const auto grids = missing_grids(proj, candidate.get()); !grids.empty()) {
      notices.warn(fmt::format(
          "a transformation accurate to {} m needs the grid {}, which is not installed; fetch it "
          "with projsync if points lie that close to a border",
          accuracy, listed(grids)));
      return;
    }
  }
}

}  // namespace

void tell_operations(const Crs& from, const Crs& to, std::vector<Operation> used,
                     Notices& notices) {
  std::sort(used.begin(), used.end(),
            [](const Operation& a, const Operation& b) { return a.name < b.name; });
  used.erase(std::unique(used.begin(), used.end(),
                         [](const Operation& a, const Operation& b) { return a.name == b.name; }),
             used.end());
  for (const Operation& operation : used) {
    const std::string accuracy =
        operation.accuracy > 0 ? fmt::format(", accurate to {} m", operation.accuracy) : "";
    notices.note(fmt::format("points moved from {} to {} by {}{}", from.label, to.label,
                             plain_name(operation.name), accuracy));
    if (operation.is_ballpark()) {
      notices.warn(fmt::format(
          "PROJ has only a ballpark transformation from {} to {} for points such as ({}, {}), "
          "which may be off by 100 m or more; check --points-crs and --zones-crs",
          from.label, to.label, operation.example.x, operation.example.y));
    }
    if (operation.depends_on_epoch() && !from.epoch && !to.epoch) {
      notices.warn(fmt::format(
          "{} drifts against {} by centimetres a year, and neither input has an epoch; if that "
          "matters, add one to --points-crs, as in EPSG:9000@2026.5",
          from.label, to.label));
    }
    // Datums that the authority treats as one differ by no more than a GPS fix errs.
    if (operation.is_ballpark() || operation.shifts_datum()) {
      warn_of_missing_grid(from, to, operation, notices);
    }
  }
}

}  // namespace vorojoin
