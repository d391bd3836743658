#pragma once

#include "engine/crs/geodesy.hpp"

namespace vorojoin {

/// By the PROJ that the program is linked with.
const Geodesy& proj_geodesy();

}  // namespace vorojoin
