#include "core/stored/generator_blob.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <numeric>

#include "core/geometry/bytes.hpp"
#include "core/geometry/convexity.hpp"
#include "core/geometry/orientation.hpp"
#include "core/stored/checksums.hpp"

namespace vorojoin {
namespace {

constexpr std::string_view blob_magic = "VORGEN";
constexpr std::uint16_t blob_version = 1;
constexpr std::uint32_t zone_is_valid = 1;
constexpr std::uint32_t polygon_is_convex = 1;

struct BlobHead {
  std::uint64_t geometry_hash = 0;
  std::uint32_t flags = 0;
  std::uint32_t polygons = 0;
};

struct PolygonHead {
  std::uint32_t edges = 0;
  std::uint32_t flags = 0;
  Point inner;
};

static_assert(sizeof(BlobHead) == 16 && sizeof(PolygonHead) == 24);

std::uint32_t edge_count(const ZoneSet& zones, std::uint32_t polygon) {
  return zones.polygon_vertices(polygon).size() - zones.rings_of(polygon).size();
}

/// In a sliver the rounded centroid can lie on or beyond an edge, and the paper's test then fails
/// far from the polygon.
bool is_voronoi_cell(const ZoneSet& zones, std::uint32_t polygon,
                     const LayerGenerators& generators) {
  const Convexity winding = convexity(zones, polygon);
  if (winding == Convexity::not_convex) {
    return false;
  }
  const int inward = winding == Convexity::counterclockwise ? 1 : -1;
  for (const std::uint32_t edge : zones.edges_of(zones.rings_of(polygon).first)) {
    const Point from = zones.vertices()[edge];
    const Point to = zones.vertices()[edge + 1];
    const Point offset = generators.outer_offsets[edge];
    // The two products have the same sign, so nothing cancels.
    const bool outward = inward * (offset.x * (to.y - from.y) + offset.y * (from.x - to.x)) > 0;
    if (from != to && (!outward || orientation(from, to, generators.inner[polygon]) != inward)) {
      return false;
    }
  }
  return true;
}

/// Returns whether the bytes have the shape of the zone.
bool decode_polygons(std::string_view bytes, const ZoneSet& zones, std::uint32_t zone,
                     LayerGenerators& generators) {
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    const std::uint32_t edges = edge_count(zones, polygon);
    if (bytes.size() < sizeof(PolygonHead) + edges * sizeof(Point)) {
      return false;
    }
    const auto head = pop_bytes<PolygonHead>(bytes);
    if (head.edges != edges) {
      return false;
    }
    generators.inner[polygon] = head.inner;
    for (const std::uint32_t ring : zones.rings_of(polygon)) {
      for (const std::uint32_t edge : zones.edges_of(ring)) {
        generators.outer_offsets[edge] = pop_bytes<Point>(bytes);
      }
    }
  }
  return bytes.empty();
}

BlobState decode_zone(std::string_view value, const ZoneSet& zones, std::uint32_t zone,
                      DecodedGenerators& decoded) {
  if (value.empty()) {
    return BlobState::missing;
  }
  std::string_view bytes = unsealed(value).value_or("");
  if (bytes.size() < blob_magic.size() + sizeof blob_version || !bytes.starts_with(blob_magic)) {
    return BlobState::damaged;
  }
  bytes.remove_prefix(blob_magic.size());
  const auto version = pop_bytes<std::uint16_t>(bytes);
  if (version > blob_version) {
    return BlobState::newer;
  }
  if (version == 0 || bytes.size() < sizeof(BlobHead)) {
    return BlobState::damaged;
  }
  const auto head = pop_bytes<BlobHead>(bytes);
  if (head.geometry_hash != geometry_hash(zones, zone)) {
    return BlobState::changed;
  }
  if (head.polygons != zones.polygons_of(zone).size() ||
      !decode_polygons(bytes, zones, zone, decoded.generators)) {
    return BlobState::damaged;
  }
  decoded.known_valid[zone] = head.flags & zone_is_valid;
  return BlobState::current;
}

}  // namespace

bool looks_like_generators(std::string_view value) {
  // As PostgreSQL and Python write bytes.
  if (value.starts_with("\\x") || value.starts_with("b'") || value.starts_with("b\"")) {
    value.remove_prefix(2);
  }
  return value.starts_with(blob_magic) || value.starts_with("564F5247454E") ||
         value.starts_with("564f5247454e") || value.starts_with("Vk9SR0VO");
}

std::string encode_generators(const ZoneSet& zones, std::uint32_t zone,
                              const LayerGenerators& generators, bool valid) {
  std::string bytes(blob_magic);
  append_bytes(bytes, blob_version);
  append_bytes(bytes, BlobHead{geometry_hash(zones, zone), valid ? zone_is_valid : 0,
                               zones.polygons_of(zone).size()});
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    const bool convex = is_voronoi_cell(zones, polygon, generators);
    append_bytes(bytes, PolygonHead{edge_count(zones, polygon), convex ? polygon_is_convex : 0,
                                    generators.inner[polygon]});
    for (const std::uint32_t ring : zones.rings_of(polygon)) {
      const IndexRange edges = zones.edges_of(ring);
      bytes += bytes_of<Point>(generators.outer_offsets.subspan(edges.first, edges.size()));
    }
  }
  seal(bytes);
  return bytes;
}

std::uint64_t BlobCounts::not_current() const {
  return std::reduce(by_state.begin(), by_state.end()) - current();
}

DecodedGenerators decode_generators(
    const ZoneSet& zones, const std::function<std::string_view(std::uint32_t)>& value_of) {
  DecodedGenerators decoded{LayerGenerators::sized_for(zones),
                            std::vector<std::uint8_t>(zones.zone_count())};
  std::vector<BlobState> states(zones.zone_count());
  tbb::parallel_for(std::uint32_t{0}, zones.zone_count(), [&](std::uint32_t zone) {
    states[zone] = decode_zone(value_of(zone), zones, zone, decoded);
    if (states[zone] != BlobState::current) {
      decoded.generators.compute(zones, zone);
    }
  });
  for (const BlobState state : states) {
    ++decoded.counts.by_state[static_cast<int>(state)];
  }
  return decoded;
}

}  // namespace vorojoin
