#include "core/geometry/centroid.hpp"

#include "core/geometry/frame.hpp"

namespace vorojoin {

// The paper's sums, in coordinates relative to a vertex. In map coordinates they cancel to noise.
Point ring_centroid(std::span<const Point> ring) {
  const Box box = Box::around(ring);
  const Frame frame = Frame::covering(box, ring.front());
  double twice_area = 0;
  Point moment;
  for (std::size_t i = 0; i + 1 < ring.size(); ++i) {
    const Point a = frame.local(ring[i]);
    const Point b = frame.local(ring[i + 1]);
    const double cross = a.x * b.y - b.x * a.y;
    twice_area += cross;
    moment.x += (a.x + b.x) * cross;
    moment.y += (a.y + b.y) * cross;
  }
  const Point centre{frame.origin.x + moment.x / (3 * twice_area) / frame.scale,
                     frame.origin.y + moment.y / (3 * twice_area) / frame.scale};
  return box.contains(centre) ? centre : box.centre();
}

}  // namespace vorojoin
