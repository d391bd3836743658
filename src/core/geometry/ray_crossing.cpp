#include "core/geometry/ray_crossing.hpp"

#include <cassert>

namespace vorojoin {

Location locate_in_ring(std::span<const Point> ring, Point q) {
  assert(ring.empty() || ring.front() == ring.back());
  bool inside = false;
  for (std::size_t i = 0; i + 1 < ring.size(); ++i) {
    if (ring[i] != ring[i + 1] && on_edge(ring[i], ring[i + 1], q)) {
      return Location::boundary;
    }
    inside = inside != ray_crosses(ring[i], ring[i + 1], q);
  }
  return inside ? Location::interior : Location::outside;
}

}  // namespace vorojoin
