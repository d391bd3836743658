#pragma once

// For zones in degrees of longitude and latitude.

#include <cstdint>
#include <vector>

#include "geometry/zone_set.hpp"

namespace vorojoin {

/// The zones with an edge that goes the long way round from one side of the antimeridian to the
/// other, as from 179 to -179. An edge from -180 to 180 spans the world on purpose and is no jump.
std::vector<std::uint32_t> zones_that_jump(const ZoneSet& zones);

/// The zones with their jumps read the short way, by longitudes beyond 180. A ring that then goes
/// round the world is closed over the nearer pole.
ZoneSet with_jumps_shortened(const ZoneSet& zones);

}  // namespace vorojoin
