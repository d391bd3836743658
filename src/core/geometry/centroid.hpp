#pragma once

#include <span>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// The centroid of a closed ring, or the centre of its bounding box if that is ill-defined.
Point ring_centroid(std::span<const Point> ring);

}  // namespace vorojoin
