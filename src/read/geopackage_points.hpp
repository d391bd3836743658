#pragma once

#include <memory>

#include "gdal/dataset.hpp"
#include "read/point_source.hpp"

namespace vorojoin {

/// Whether a GeoPackage's layer is neither a view nor a virtual table, which may need the functions
/// that GDAL gives to SQLite.
bool is_plain_table(const InputLayer& layer);

/// Gives the rows that GDAL would, several times faster, by reading the table with SQLite. Null
/// unless the layer is a plain, unfiltered table in a GeoPackage on disk. `described` is what
/// reading it through GDAL found; its first field is the FID.
std::unique_ptr<PointSource> open_geopackage_points(const std::shared_ptr<Dataset>& dataset,
                                                    const InputLayer& layer,
                                                    const PointLayer& described);

}  // namespace vorojoin
