#pragma once

#include <ogr_geometry.h>

#include "core/table/rows.hpp"
#include "io/gdal/dataset.hpp"

namespace vorojoin {

/// Appends an entry for each point of a point, multipoint or collection of those, or else one that
/// is NaN. Returns false when the geometry is or holds something other than points.
bool append_points(const OGRGeometry* geometry, const RowSchema& schema, Coordinates& coordinates);

/// Sets the CRS, has_z, has_m and the coordinate columns of a schema whose fields are in place.
/// Rewinds the layer.
void describe_geometry(const InputLayer& layer, RowSchema& schema);

/// Throws an Error if the layer has lines or polygons and no points. Rewinds the layer.
void refuse_other_shapes(const Dataset& dataset, const InputLayer& layer);

}  // namespace vorojoin
