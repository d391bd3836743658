#pragma once

#include <span>

#include "io/gdal/dataset.hpp"

namespace vorojoin {

/// Makes a layer in `memory` with the features of the others, numbered from 1. It has all their
/// fields, and then one like `field` for the name of each feature's own layer.
OGRLayer* merged_layer(std::span<const InputLayer* const> layers, std::string field,
                       GDALDataset& memory);

}  // namespace vorojoin
