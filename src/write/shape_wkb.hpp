#pragma once

#include <string>

#include "geometry/zone_set.hpp"

namespace vorojoin {

/// Whether some zone has several polygons, so that a layer of them all needs multipolygons.
bool needs_multipolygons(const ZoneSet& shapes);

/// Appends a zone in this machine's byte order. Unless `multi`, it must have exactly one polygon.
void append_wkb(std::string& bytes, const ZoneSet& shapes, std::uint32_t zone, bool multi);

/// Appends a number in this machine's byte order.
template <class Item>
void append_bytes(std::string& bytes, Item item) {
  bytes.append(reinterpret_cast<const char*>(&item), sizeof item);
}

}  // namespace vorojoin
