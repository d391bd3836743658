#pragma once

#include <ogr_geometry.h>

namespace vorojoin {

/// Before GDAL 3.6.4, its FlatGeobuf driver leaves out a feature that has no geometry. A point of
/// NaNs is how WKB writes an empty one, and reads back as that. The caller owns it. Null with a
/// later GDAL.
OGRGeometry* new_stored_empty_point(OGRwkbGeometryType type);

}  // namespace vorojoin
