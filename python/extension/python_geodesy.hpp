#pragma once

#include "engine/crs/geodesy.hpp"

namespace vorojoin {

/// PROJ's, with its slowest answers remembered: a loop asks about the same systems in every call,
/// and would spend longer on that than on its points.
const Geodesy& python_geodesy();

}  // namespace vorojoin
