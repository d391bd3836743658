#pragma once

// One ring against a batch of points: the algorithms of Zengin and Sezer, "A Novel Point Inclusion
// Test for Convex Polygons Based on Voronoi Tessellations". To locate points among many zones, or
// in zones with holes, use ZoneIndex.
//
// Every function is thread-safe, and throws std::invalid_argument if a ring is empty or has a
// coordinate that is not finite.

#include <cstddef>
#include <span>
#include <vector>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// The points whose Voronoi cell around `inner` is a convex ring.
struct Generators {
  Point inner;
  /// For each edge, the mirror image of `inner` in it, minus `inner`. Offsets keep their precision
  /// however far the ring is from the origin. An edge of no length has (0, 0).
  std::vector<Point> outer_offsets;
};

/// Whether a ring is convex and has an area, decided exactly. Vertices may repeat or be collinear.
bool is_convex(std::span<const Point> ring);

/// The centre of the ring's area, or of its bounding box if it has no area to speak of.
Point centroid(std::span<const Point> ring);

/// The centroid and its mirror images.
Generators generators(std::span<const Point> ring);

// Each test sets locations[i] to where (x[i], y[i]) lies, exactly; a point that is not finite is
// outside. It returns how many points were too close to an edge for floating point to decide. It
// throws std::invalid_argument unless the three spans have the same size.

/// Compares distances to the generators. Also throws unless the ring is convex and there is an
/// outer generator for each edge. Generators of another ring cost time but not correctness.
std::size_t voronoi_test(std::span<const Point> ring, const Generators& generators,
                         std::span<const double> x, std::span<const double> y,
                         std::span<Location> locations);

/// Compares the sides of the edges' lines. Also throws unless the ring is convex.
std::size_t sign_of_offset_test(std::span<const Point> ring, std::span<const double> x,
                                std::span<const double> y, std::span<Location> locations);

/// Counts the edges that a ray to the east crosses. Takes any ring.
std::size_t ray_crossing_test(std::span<const Point> ring, std::span<const double> x,
                              std::span<const double> y, std::span<Location> locations);

}  // namespace vorojoin
