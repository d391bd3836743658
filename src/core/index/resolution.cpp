#include "core/index/resolution.hpp"

#include <algorithm>
#include <cmath>

namespace vorojoin {

Resolution Resolution::suited_to(const ZoneSet& zones, std::optional<std::uint64_t> points) {
  const double edges = std::max(static_cast<double>(zones.vertices().size()), 1.0);
  const double lookups = points ? std::max(static_cast<double>(*points), 1.0) : 1e12;
  // Tuned with bench/lookups.cpp. A leaf costs its edges once to divide and once for each point
  // that falls in it, which balances at a size that grows as the root of edges per point.
  const double leaf_edges = std::clamp(20 * std::sqrt(edges / lookups), 16.0, 65536.0);
  // More root cells than this miss the cache as often as the leaves that they spare.
  const double root_cells = std::min(lookups / 4, std::clamp(4 * edges, 0x1p18, 0x1p22));
  // Where the two ways meet on the parcels of Paris and of Cambridge.
  constexpr double points_that_repay_dividing_a_zone = 64;
  return {root_cells, static_cast<std::size_t>(leaf_edges),
          static_cast<float>(16 + std::min(root_cells, 0x1p18) / edges),
          lookups < points_that_repay_dividing_a_zone * zones.zone_count()};
}

}  // namespace vorojoin
