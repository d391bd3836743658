#pragma once

#include <optional>

#include "io/gdal/source_file.hpp"
#include "io/read/point_request.hpp"

namespace vorojoin {

/// The delimited text in a zip or folder that the request names, or that alone has points. Nothing
/// if the points are in a layer. Throws an Error that lists them if several members have points.
std::optional<SourceFile> table_of_points_in(const SourceFile& container,
                                             const PointRequest& request, Notices& notices);

}  // namespace vorojoin
