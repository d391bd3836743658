#include "core/index/whole_ring.hpp"

namespace vorojoin {

void WholeRing::write(std::uint32_t zone, std::span<const Point> ring, Convexity convexity,
                      Point inner, std::span<const Point> outer_offsets, std::uint32_t* words) {
  // An edge of no length is never crossed, and must neither shut out a point nor leave it in doubt.
  constexpr Line far_away{{0, 0}, std::numeric_limits<float>::lowest()};
  const bool convex = convexity != Convexity::not_convex;
  const std::uint32_t turned = convexity == Convexity::clockwise ? 1 : 0;
  const std::uint32_t edges = ring.size() - 1;
  const Frame frame = Frame::covering(Box::around(ring), ring.front());
  for (std::uint32_t edge = 0; edge < edges; ++edge) {
    const Point from = ring[edge + turned];
    const Point to = ring[edge + 1 - turned];
    const Line line =
        from == to ? far_away : checked_bisector(inner, outer_offsets[edge], from, to, frame);
    const auto store = [&](Array which, double value) {
      store_to(words + start_of(which, edges) + edge, static_cast<float>(value));
    };
    store(Array::normal_x, line.normal.x);
    store(Array::normal_y, line.normal.y);
    store(Array::offset, line.offset);
    if (!convex) {
      store(Array::start_y, frame.local(from).y);
    }
  }
  words[0] = edges << 1U | static_cast<std::uint32_t>(convex);
  words[end_of_arrays(edges, convex)] = zone;
  store_to(words + end_of_arrays(edges, convex) + 1, frame);
}

}  // namespace vorojoin
