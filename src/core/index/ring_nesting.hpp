#pragma once

#include <optional>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// One zone with its rings sorted by what contains what: a ring within a shell is a hole, and one
/// within a hole is a shell. Absent if that is how they are. Rings that only overlap keep their
/// parts.
std::optional<ZoneSet> with_rings_nested(const ZoneSet& zones, std::uint32_t zone,
                                         RingGrouping grouping);

/// Whether repairing the zone left less than half of what its rings enclose.
bool repair_lost_most(const ZoneSet& zones, std::uint32_t zone, const ZoneSet& repaired,
                      std::uint32_t repaired_zone);

}  // namespace vorojoin
