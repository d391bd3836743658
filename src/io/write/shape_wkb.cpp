#include "io/write/shape_wkb.hpp"

#include <bit>

#include "core/geometry/bytes.hpp"

namespace vorojoin {
namespace {

void append_wkb_header(std::string& bytes, std::uint32_t type, std::uint32_t members) {
  append_bytes<char>(bytes, std::endian::native == std::endian::little ? wkbNDR : wkbXDR);
  append_bytes(bytes, type);
  append_bytes(bytes, members);
}

}  // namespace

OGRwkbGeometryType polygon_type_for(const ZoneSet& shapes) {
  for (const std::uint32_t zone : IndexRange{0, shapes.zone_count()}) {
    if (shapes.polygons_of(zone).size() > 1) {
      return wkbMultiPolygon;
    }
  }
  return wkbPolygon;
}

void append_wkb(std::string& bytes, const DrawnShapes& shapes, std::uint32_t zone,
                OGRwkbGeometryType type) {
  const ZoneSet& plan = shapes.plan;
  const bool with_z = OGR_GT_HasZ(type) != FALSE;
  const bool with_m = OGR_GT_HasM(type) != FALSE;
  const std::uint32_t dimensions = (with_z ? 1000 : 0) + (with_m ? 2000 : 0);
  if (wkbFlatten(type) == wkbMultiPolygon) {
    append_wkb_header(bytes, wkbMultiPolygon + dimensions, plan.polygons_of(zone).size());
  }
  for (const std::uint32_t polygon : plan.polygons_of(zone)) {
    append_wkb_header(bytes, wkbPolygon + dimensions, plan.rings_of(polygon).size());
    for (const std::uint32_t ring : plan.rings_of(polygon)) {
      const IndexRange edges = plan.edges_of(ring);
      append_bytes(bytes, edges.size() + 1);
      for (const std::uint32_t vertex : IndexRange{edges.first, edges.last + 1}) {
        append_bytes(bytes, plan.vertices()[vertex]);
        if (with_z) {
          append_bytes(bytes, shapes.z[vertex]);
        }
        if (with_m) {
          append_bytes(bytes, shapes.m[vertex]);
        }
      }
    }
  }
}

}  // namespace vorojoin
