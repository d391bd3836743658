#pragma once

#include <gdal_priv.h>

#include <vector>

#include "io/gdal/dataset.hpp"

namespace vorojoin {

bool is_kml(const SourceFile& file);

/// Makes a layer in `memory` of each folder of a KML or a KMZ, with features numbered from 1. Not
/// every GDAL has the LIBKML driver, and both that and the other one drop data without a word.
std::vector<InputLayer> add_kml_folders(const SourceFile& file, const LayerRequest& request,
                                        GDALDataset& memory, Notices& notices);

}  // namespace vorojoin
