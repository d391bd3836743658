#pragma once

#include "io/gdal/source_file.hpp"
#include "io/read/own_input.hpp"

namespace vorojoin {

/// The member of an archive or folder that the request names, or those that have points if they are
/// alike. Nothing if the points are for GDAL to read. Throws an Error that lists the members with
/// points if they differ.
std::vector<OwnInput> members_with_points(const SourceFile& container, const PointRequest& request,
                                          Notices& notices);

}  // namespace vorojoin
