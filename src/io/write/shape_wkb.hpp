#pragma once

#include <ogr_core.h>

#include <string>

#include "core/table/drawn_shapes.hpp"

namespace vorojoin {

/// Multipolygon if some zone has several polygons, and otherwise polygon.
OGRwkbGeometryType polygon_type_for(const ZoneSet& shapes);

/// Appends a zone as ISO WKB of that type, in this machine's byte order. Unless the type is a
/// multipolygon, it must have exactly one polygon.
void append_wkb(std::string& bytes, const DrawnShapes& shapes, std::uint32_t zone,
                OGRwkbGeometryType type);

}  // namespace vorojoin
