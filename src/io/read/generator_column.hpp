#pragma once

#include <optional>
#include <string_view>

#include "io/gdal/dataset.hpp"

namespace vorojoin {

/// The number of the field that `precompute` made, as against a user's own of the same name. It is
/// ours if the GeoPackage registers it as such, or if one of its first values is ours.
std::optional<int> find_generator_field(const InputLayer& layer);

/// Empty for NULL. Valid until the feature changes.
std::string_view binary_value(const OGRFeature& feature, int field);

}  // namespace vorojoin
