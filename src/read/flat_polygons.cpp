#include "read/flat_polygons.hpp"

#include <ogr_core.h>

#include <bit>
#include <cstring>
#include <stdexcept>

namespace vorojoin {

static_assert(std::endian::native == std::endian::little);

bool FlatPolygonParser::add_zone(std::string_view wkb, ZoneSet& shapes) {
  rest_ = wkb;
  std::uint32_t polygons = 1;
  if (take_type(wkbMultiPolygon) && !take_count(polygons)) {
    return false;
  }
  try {
    for (std::uint32_t i = 0; i < polygons; ++i) {
      if (!add_polygon(shapes)) {
        return false;
      }
    }
  } catch (const std::invalid_argument& /*not_finite*/) {
    return false;
  }
  shapes.end_zone();
  return true;
}

bool FlatPolygonParser::add_polygon(ZoneSet& shapes) {
  std::uint32_t rings = 0;
  if (!take_type(wkbPolygon) || !take_count(rings)) {
    return false;
  }
  for (std::uint32_t i = 0; i < rings; ++i) {
    if (!take_ring()) {
      return false;
    }
    shapes.add_ring(ring_);
  }
  shapes.end_polygon();
  return true;
}

bool FlatPolygonParser::take_ring() {
  std::uint32_t size = 0;
  if (!take_count(size) || rest_.size() / sizeof(Point) < size) {
    return false;
  }
  ring_.resize(size);
  return take(ring_.data(), size * sizeof(Point));
}

bool FlatPolygonParser::take_type(char type) {
  const char header[] = {wkbNDR, type, 0, 0, 0};
  const bool found = rest_.starts_with(std::string_view(header, sizeof header));
  rest_.remove_prefix(found ? sizeof header : 0);
  return found;
}

bool FlatPolygonParser::take_count(std::uint32_t& count) {
  return take(&count, sizeof count) && count > 0;
}

bool FlatPolygonParser::take(void* into, std::size_t bytes) {
  if (rest_.size() < bytes) {
    return false;
  }
  std::memcpy(into, rest_.data(), bytes);
  rest_.remove_prefix(bytes);
  return true;
}

}  // namespace vorojoin
