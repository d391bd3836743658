#pragma once

#include <memory>

#include "gdal/dataset.hpp"
#include "read/point_source.hpp"

namespace vorojoin {

/// The points of a layer that GDAL reads: its geometry, or else columns as in delimited text.
std::unique_ptr<PointSource> open_feature_points(const std::shared_ptr<Dataset>& dataset,
                                                 const InputLayer& layer,
                                                 const PointRequest& request);

}  // namespace vorojoin
