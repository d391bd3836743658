#pragma once

// Well-known binary: ISO or extended, in either byte order. Z and M are passed over.

#include <cstdint>
#include <string>
#include <string_view>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// Adds a zone made of the geometry's polygons, which may be none, as for no bytes. Throws
/// std::invalid_argument for curves and for what is not WKB.
void add_zone_from_wkb(std::string_view bytes, ZoneSet& zones);

/// The same, but throws unless the bytes are one polygon or multipolygon, with no SRID, and no
/// more.
void add_zone_from_plain_wkb(std::string_view bytes, ZoneSet& zones);

/// A multipolygon, unless it has just one polygon.
std::string zone_as_wkb(const ZoneSet& zones, std::uint32_t zone);

}  // namespace vorojoin
