#pragma once

#include <gdal_priv.h>

#include <vector>

#include "io/gdal/dataset.hpp"

namespace vorojoin {

/// Makes a layer in `memory` of each sheet of a workbook. A feature's id is the number of its row.
/// GDAL's own drivers misread dates, and know no title above a table.
std::vector<InputLayer> add_sheets(const SourceFile& file, const LayerRequest& request,
                                   GDALDataset& memory);

}  // namespace vorojoin
