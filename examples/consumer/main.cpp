#include <cstdint>
#include <iostream>
#include <vector>
#include <vorojoin/inclusion.hpp>
#include <vorojoin/zone_index.hpp>

int main() {
  const vorojoin::Ring square{{0, 0}, {4, 0}, {4, 4}, {0, 4}};
  const vorojoin::Ring hole{{1, 1}, {2, 1}, {2, 2}, {1, 2}};
  const std::vector<vorojoin::Zone> zones{{{square, hole}}};
  const vorojoin::ZoneIndex index(zones);

  const std::vector<double> x{3, 1.5};
  const std::vector<double> y{3, 1.5};
  std::vector<std::int32_t> found(x.size());
  index.locate(x, y, found);
  std::cout << "zones: " << found[0] << ' ' << found[1] << '\n';

  const vorojoin::Point centre = vorojoin::centroid(square);
  std::cout << "centroid: " << centre.x << ' ' << centre.y << '\n';
}
