#pragma once

#include "io/read/zone_reader.hpp"

namespace vorojoin {

/// Gives the zones that GDAL would, several times faster. Null unless the request names a local
/// file of plain GeoJSON, and asks nothing that needs GDAL.
std::unique_ptr<ZoneReader> open_geojson_zones(const ZoneRequest& request, Notices& notices);

}  // namespace vorojoin
