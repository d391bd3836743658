#pragma once

#include <memory>

#include "io/gdal/dataset.hpp"
#include "io/read/point_request.hpp"

namespace vorojoin {

/// The points of a layer that GDAL reads: its geometry, or else columns as in delimited text.
std::unique_ptr<PointSource> open_feature_points(const std::shared_ptr<Dataset>& dataset,
                                                 const InputLayer& layer,
                                                 const PointRequest& request);

}  // namespace vorojoin
