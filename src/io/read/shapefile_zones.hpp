#pragma once

#include <functional>
#include <optional>

#include "io/read/zone_request.hpp"

namespace vorojoin {

/// What GDAL would give for a plain shapefile, in less time than it takes to load. Absent, with
/// nothing told, if anything about the file or the request is unusual. `before_crs` gets the shapes
/// before PROJ is needed, which another thread may still be loading.
std::optional<ZoneLayer> read_plain_shapefile_zones(
    const ZoneRequest& request, Notices& notices,
    const std::function<void(const ZoneSet&)>& before_crs = [](const ZoneSet&) {});

}  // namespace vorojoin
