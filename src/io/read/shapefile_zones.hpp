#pragma once

#include <functional>

#include "io/gdal/dataset.hpp"
#include "io/read/zone_request.hpp"

namespace vorojoin {

/// How a zone's fields are taken from its feature. Both are called from several threads.
struct ZoneFieldAccess {
  /// Tells a newly opened layer which fields are not needed.
  std::function<void(OGRLayer&)> skip_unwanted;
  std::function<void(const OGRFeature&, Table&)> add_row;
};

/// Gives `zones` the feature ids, shapes and attributes of a large shapefile, which each thread
/// opens for itself. Returns false and changes nothing for any other layer, or if a piece fails.
bool read_shapefile_zones_in_pieces(const Dataset& dataset, const InputLayer& layer,
                                    const ZoneFieldAccess& fields, ZoneLayer& zones);

}  // namespace vorojoin
