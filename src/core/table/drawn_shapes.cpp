#include "core/table/drawn_shapes.hpp"

#include "core/geometry/bytes.hpp"

namespace vorojoin {

ShapeKind DrawnShapes::kind() const {
  bool multiple = false;
  for (const std::uint32_t zone : IndexRange{0, plan.zone_count()}) {
    multiple = multiple || plan.polygons_of(zone).size() > 1;
  }
  return {multiple, !z.empty(), !m.empty()};
}

void DrawnShapes::append_wkb(std::string& bytes, std::uint32_t zone, ShapeKind kind) const {
  constexpr std::uint32_t wkb_polygon = 3;
  constexpr std::uint32_t wkb_multipolygon = 6;
  const std::uint32_t dimensions = (kind.has_z ? 1000 : 0) + (kind.has_m ? 2000 : 0);
  const auto append_header = [&](std::uint32_t type, std::uint32_t members) {
    bytes += '\1';
    append_bytes(bytes, type + dimensions);
    append_bytes(bytes, members);
  };
  if (kind.multiple) {
    append_header(wkb_multipolygon, plan.polygons_of(zone).size());
  }
  for (const std::uint32_t polygon : plan.polygons_of(zone)) {
    append_header(wkb_polygon, plan.rings_of(polygon).size());
    for (const std::uint32_t ring : plan.rings_of(polygon)) {
      const IndexRange edges = plan.edges_of(ring);
      append_bytes(bytes, edges.size() + 1);
      for (const std::uint32_t vertex : IndexRange{edges.first, edges.last + 1}) {
        append_bytes(bytes, plan.vertices()[vertex]);
        if (kind.has_z) {
          append_bytes(bytes, z[vertex]);
        }
        if (kind.has_m) {
          append_bytes(bytes, m[vertex]);
        }
      }
    }
  }
}

}  // namespace vorojoin
