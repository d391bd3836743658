#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

struct Defect {
  std::uint32_t zone = 0;
  /// As GEOS words it, with the place: "Self-intersection[1 2]".
  std::string reason;
};

/// The zones that are not valid by the rules of Simple Features, in layer order. Runs in parallel.
/// Zones with a non-zero entry in `known_valid`, if that is given, are not checked.
std::vector<Defect> find_defects(const ZoneSet& zones,
                                 std::span<const std::uint8_t> known_valid = {});

struct RepairedZones {
  ZoneSet shapes;
  /// The zones that lost most or all of their area.
  std::vector<std::uint32_t> shrunk;
};

/// The zones with the defective ones mended: rings are sorted by what contains what, what any shell
/// surrounds is covered, less its holes, and parts that overlap are merged. A zone with no area
/// becomes empty.
RepairedZones with_defects_repaired(const ZoneSet& zones, std::span<const Defect> defects,
                                    RingGrouping grouping);

/// The zones with the defective ones empty, so that all keep their numbers.
ZoneSet with_defects_emptied(const ZoneSet& zones, std::span<const Defect> defects);

}  // namespace vorojoin
