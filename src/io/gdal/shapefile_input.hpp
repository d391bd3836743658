#pragma once

#include <string>

#include "core/base/notices.hpp"
#include "io/gdal/file_access.hpp"
#include "io/gdal/layer_request.hpp"

namespace vorojoin {

/// What GDAL needs to read a shapefile rightly.
struct ShapefileInput {
  /// The .shp itself, or a copy in memory with the index it lacked.
  std::string name;
  /// For the ENCODING open option; absent when the shapefile declares one.
  std::optional<std::string> encoding;
};

/// Checks that the parts of the shapefile that GDAL knows as `name` are whole and belong together,
/// which GDAL does not. Messages call it `path`.
ShapefileInput prepare_shapefile(const std::string& name, const std::string& path,
                                 const LayerRequest& request, const MemoryFolder& scratch,
                                 Notices& notices);

}  // namespace vorojoin
