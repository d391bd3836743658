#pragma once

#include "io/gdal/layer_request.hpp"
#include "io/parquet/parquet_table.hpp"

namespace vorojoin {

/// Whether Parquet is left to GDAL, as it is where only that can read it.
bool gdal_does_parquet();

/// A Parquet file, wherever GDAL can reach it, or a local folder of them.
bool is_read_as_parquet(const std::string& path);

/// Loads the module that holds Apache Arrow. Throws an Error about `path` if there is none.
ParquetTools parquet_tools(const std::string& path);

std::shared_ptr<const ParquetTable> open_parquet(std::span<const std::string> paths,
                                                 const LayerRequest& request, bool crs_is_stated,
                                                 Notices& notices);

}  // namespace vorojoin
