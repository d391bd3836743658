#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

enum class Convexity : std::uint8_t { not_convex, counterclockwise, clockwise };

/// Of a closed ring, exactly. A convex ring has an area and does not cross or retrace itself.
Convexity convexity(std::span<const Point> ring);

/// A polygon with holes is not convex.
Convexity convexity(const ZoneSet& zones, std::uint32_t polygon);

/// A quick and exact proof that most parcels are valid: the zone is one ring that goes once round
/// the mean of its vertices without ever turning back. False says nothing.
bool is_star_shaped_zone(const ZoneSet& zones, std::uint32_t zone);

/// Whether the zone is one convex polygon.
bool is_convex_zone(const ZoneSet& zones, std::uint32_t zone);

}  // namespace vorojoin
