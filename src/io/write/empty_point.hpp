#pragma once

#include <ogr_geometry.h>

namespace vorojoin {

/// GDAL 3.6's FlatGeobuf driver leaves out a feature that has no geometry. A point of NaNs is how
/// WKB writes an empty one, and reads back as that. The caller owns it.
OGRGeometry* new_stored_empty_point(OGRwkbGeometryType type);

}  // namespace vorojoin
