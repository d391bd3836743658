#include "index/leaf.hpp"

#include "geometry/ray_crossing.hpp"
#include "index/cell.hpp"

namespace vorojoin {

void Leaf::add_exact_matches(Point point, std::span<const Point> vertices,
                             std::vector<Match>& matches) const {
  const double east = frame().origin.x;
  std::uint32_t group = 0;
  bool odd = false;
  bool on_boundary = false;
  for (std::uint32_t lane = 0; lane < lanes(); ++lane) {
    const Point a = vertices[edge(lane)];
    const Point b = vertices[edge(lane) + 1];
    on_boundary = on_boundary || on_edge(a, b, point);
    odd = odd != (ray_crosses(a, b, point) != ends_beyond(a, b, east, point.y));

    const Bank masks = bank(lane / lanes_per_bank);
    const std::uint32_t bit = 1U << lane % lanes_per_bank;
    if ((masks.ends & bit) != 0) {
      if (on_boundary || odd != ((masks.backdrop & bit) != 0)) {
        matches.push_back({zone(group), on_boundary ? Location::boundary : Location::interior});
      }
      ++group;
      odd = false;
      on_boundary = false;
    }
  }
}

}  // namespace vorojoin
