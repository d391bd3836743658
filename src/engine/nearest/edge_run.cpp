#include "engine/nearest/edge_run.hpp"

#include <algorithm>

namespace vorojoin {

std::vector<EdgeRun> EdgeRun::all_of(const ZoneSet& zones) {
  constexpr std::uint32_t edges_per_run = 8;
  std::vector<EdgeRun> runs;
  for (const std::uint32_t zone : IndexRange{0, zones.zone_count()}) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      for (const std::uint32_t ring : zones.rings_of(polygon)) {
        const IndexRange edges = zones.edges_of(ring);
        for (std::uint32_t first = edges.first; first < edges.last; first += edges_per_run) {
          const IndexRange run{first, std::min(first + edges_per_run, edges.last)};
          runs.push_back({Box::around(zones.vertices().subspan(first, run.size() + 1)), run, zone});
        }
      }
    }
  }
  return runs;
}

Box EdgeRun::box_of(std::span<const EdgeRun> runs) {
  Box all;
  for (const EdgeRun& run : runs) {
    all.include(run.box);
  }
  return all;
}

std::array<std::span<EdgeRun>, 2> EdgeRun::halves(std::span<EdgeRun> runs) {
  const Box all = box_of(runs);
  const auto axis = all.width() > all.height() ? &Point::x : &Point::y;
  const std::size_t half = runs.size() / 2;
  std::nth_element(runs.begin(), runs.begin() + half, runs.end(),
                   [&](const EdgeRun& a, const EdgeRun& b) {
                     return a.box.centre().*axis < b.box.centre().*axis;
                   });
  return {runs.first(half), runs.subspan(half)};
}

}  // namespace vorojoin
