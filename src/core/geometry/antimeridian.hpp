#pragma once

// For zones in degrees of longitude and latitude.

#include <cstdint>
#include <vector>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// The zones with an edge that goes the long way round, as from 179 to -179. The sides of a box
/// that spans the world are no jumps.
std::vector<std::uint32_t> zones_that_jump(const ZoneSet& zones);

/// The zones with their jumps read the short way, by longitudes beyond 180. A ring that then goes
/// round the world is closed over the nearer pole.
ZoneSet with_jumps_shortened(const ZoneSet& zones);

}  // namespace vorojoin
