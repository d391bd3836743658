#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "io/gdal/dataset.hpp"

namespace vorojoin {

enum class GeometryKind : std::uint8_t { points, lines, polygons };

/// Looks inside collections. `geometry` may be null.
bool holds(const OGRGeometry* geometry, GeometryKind kind);
/// Whether a layer has geometry of this kind: as it declares, or, when it declares none in
/// particular, as its features show. Rewinds the layer.
bool holds(const InputLayer& layer, GeometryKind kind);
/// Rewinds the layer.
bool has_features(const InputLayer& layer);

using LayerTest = std::function<bool(const InputLayer&)>;

/// The layer named in the request; or else the only layer; or else the only one that holds `kind`
/// or passes `also`, not counting empty ones. Throws an Error that lists the layers when that does
/// not settle it. The layer it returns may hold something else, or no geometry at all.
const InputLayer& choose_layer(const Dataset& dataset, GeometryKind kind,
                               const LayerTest& also = nullptr);

}  // namespace vorojoin
