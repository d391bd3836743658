#pragma once

#include <memory>

#include "io/read/zone_reader.hpp"
#include "io/write/ogr_output.hpp"

namespace vorojoin {

/// Copies the zones' geometry, fields and feature ids into a GeoPackage, which is returned closed
/// and not yet published. Messages call the zones `path`.
std::unique_ptr<OgrOutput> copy_zones(ZoneReader& zones, const std::string& path,
                                      const std::string& crs_wkt, OutputRequest output,
                                      Notices& notices);

}  // namespace vorojoin
