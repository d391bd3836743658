#pragma once

#include <string_view>

#include "geometry/zone_set.hpp"

namespace vorojoin {

/// Reads little-endian WKB of two-dimensional polygons, several times faster than GDAL.
class FlatPolygonParser {
 public:
  /// Returns false for anything else, and may then have added a part of the zone.
  bool add_zone(std::string_view wkb, ZoneSet& shapes);

 private:
  bool add_polygon(ZoneSet& shapes);
  bool take_ring();
  bool take_type(char type);
  bool take_count(std::uint32_t& count);
  bool take(void* into, std::size_t bytes);

  std::string_view rest_;
  Ring ring_;
};

}  // namespace vorojoin
