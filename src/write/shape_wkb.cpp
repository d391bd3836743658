#include "write/shape_wkb.hpp"

#include <ogr_core.h>

#include <bit>

namespace vorojoin {
namespace {

void append_wkb_header(std::string& bytes, OGRwkbGeometryType type, std::uint32_t members) {
  append_bytes<char>(bytes, std::endian::native == std::endian::little ? wkbNDR : wkbXDR);
  append_bytes<std::uint32_t>(bytes, type);
  append_bytes(bytes, members);
}

}  // namespace

bool needs_multipolygons(const ZoneSet& shapes) {
  for (const std::uint32_t zone : IndexRange{0, shapes.zone_count()}) {
    if (shapes.polygons_of(zone).size() > 1) {
      return true;
    }
  }
  return false;
}

void append_wkb(std::string& bytes, const ZoneSet& shapes, std::uint32_t zone, bool multi) {
  if (multi) {
    append_wkb_header(bytes, wkbMultiPolygon, shapes.polygons_of(zone).size());
  }
  for (const std::uint32_t polygon : shapes.polygons_of(zone)) {
    append_wkb_header(bytes, wkbPolygon, shapes.rings_of(polygon).size());
    for (const std::uint32_t ring : shapes.rings_of(polygon)) {
      append_bytes<std::uint32_t>(bytes, shapes.ring(ring).size());
      for (const Point vertex : shapes.ring(ring)) {
        append_bytes(bytes, vertex.x);
        append_bytes(bytes, vertex.y);
      }
    }
  }
}

}  // namespace vorojoin
