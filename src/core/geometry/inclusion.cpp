#include "vorojoin/inclusion.hpp"

#include <cstring>
#include <stdexcept>

#include "core/geometry/centroid.hpp"
#include "core/geometry/convexity.hpp"
#include "core/geometry/generators.hpp"
#include "core/geometry/inclusion_kernels.hpp"
#include "core/geometry/ray_crossing.hpp"

namespace vorojoin {
namespace {

Ring closed(std::span<const Point> ring) {
  if (ring.empty()) {
    throw std::invalid_argument("the ring is empty");
  }
  ZoneSet checked;
  checked.add_ring(ring);
  return {checked.vertices().begin(), checked.vertices().end()};
}

/// A ring and the points to test against it. The filter goes first, exact arithmetic after.
class RingTest {
 public:
  RingTest(std::span<const Point> ring, std::span<const double> x, std::span<const double> y,
           std::span<Location> locations)
      : ring_(closed(ring)),
        batch_{.bounds = Box::around(ring), .x = x, .y = y, .locations = locations} {
    if (x.size() != y.size() || x.size() != locations.size()) {
      throw std::invalid_argument("x, y and locations differ in size");
    }
    centre_on(batch_.bounds.centre());
  }

  void centre_on(Point origin) { batch_.frame = Frame::covering(batch_.bounds, origin); }
  const Frame& frame() const { return batch_.frame; }
  std::size_t edge_count() const { return ring_.size() - 1; }

  template <class Visit>
  void for_each_edge(Visit visit) const {
    for (std::size_t edge = 0; edge < edge_count(); ++edge) {
      if (ring_[edge] != ring_[edge + 1]) {
        visit(edge, ring_[edge], ring_[edge + 1]);
      }
    }
  }

  /// Visits each edge with its line, positive outside.
  template <class Visit>
  void for_each_convex_edge(Visit visit) const {
    const Convexity winding = convexity(ring_);
    if (winding == Convexity::not_convex) {
      throw std::invalid_argument("the ring is not convex");
    }
    for_each_edge([&](std::size_t edge, Point a, Point b) {
      visit(edge,
            winding == Convexity::clockwise ? EdgeLine(a, b, frame()) : EdgeLine(b, a, frame()));
    });
  }

  void allow_for(double error) {
    batch_.tolerance = std::isnan(error) ? std::numeric_limits<double>::infinity()
                                         : std::max(batch_.tolerance, error);
  }

  /// With |u| <= 1 and |offset| <= 1, evaluating a line rounds u (1 unit), the products (1) and
  /// two sums (2 each). One more covers second-order terms.
  void allow_for_evaluating(const EdgeLine& edge) { allow_for(edge.error + 7 * roundoff); }

  template <class Filter, class Edges>
  std::size_t run(Filter filter, const Edges& edges) const {
    filter(batch_, edges);
    std::size_t exact_count = 0;
    for (std::size_t i = next_undecided(0); i < batch_.x.size(); i = next_undecided(i + 1)) {
      batch_.locations[i] = locate_in_ring(ring_, {batch_.x[i], batch_.y[i]});
      ++exact_count;
    }
    return exact_count;
  }

 private:
  std::size_t next_undecided(std::size_t from) const {
    const std::span<const Location> rest = batch_.locations.subspan(from);
    const void* found =
        rest.empty() ? nullptr
                     : std::memchr(rest.data(), static_cast<int>(Location::boundary), rest.size());
    return from + (found ? static_cast<const Location*>(found) - rest.data() : rest.size());
  }

  Ring ring_;
  FilterBatch batch_;
};

}  // namespace

bool is_convex(std::span<const Point> ring) {
  return convexity(closed(ring)) != Convexity::not_convex;
}

Point centroid(std::span<const Point> ring) { return ring_centroid(closed(ring)); }

Generators generators(std::span<const Point> ring) {
  const Ring vertices = closed(ring);
  Generators result{.inner = ring_centroid(vertices)};
  for (std::size_t edge = 0; edge + 1 < vertices.size(); ++edge) {
    result.outer_offsets.push_back(mirror_offset(result.inner, vertices[edge], vertices[edge + 1]));
  }
  return result;
}

std::size_t voronoi_test(std::span<const Point> ring, const Generators& generators,
                         std::span<const double> x, std::span<const double> y,
                         std::span<Location> locations) {
  RingTest test(ring, x, y, locations);
  if (generators.outer_offsets.size() != test.edge_count()) {
    throw std::invalid_argument("the ring needs one outer generator for each edge");
  }
  test.centre_on(generators.inner);
  std::vector<Point> outer;
  test.for_each_convex_edge([&](std::size_t edge, const EdgeLine& line) {
    const Point offset = generators.outer_offsets[edge];
    outer.push_back({offset.x * test.frame().scale, offset.y * test.frame().scale});
    // The difference of the squared distances is 2 * length * bisector. The bisector as computed is
    // within 2 + 3 * length units of that function. The squared distances, each at most
    // 2 * (1 + length)^2, carry six roundings each and their difference one.
    const double length = std::abs(outer.back().x) + std::abs(outer.back().y);
    const double misplacement = line.error_of(bisector(generators.inner, offset, test.frame()));
    test.allow_for(2 * length * (misplacement + (2 + 3 * length) * roundoff) +
                   26 * roundoff * (1 + length) * (1 + length));
  });
  return test.run(filter_by_distance, outer);
}

std::size_t sign_of_offset_test(std::span<const Point> ring, std::span<const double> x,
                                std::span<const double> y, std::span<Location> locations) {
  RingTest test(ring, x, y, locations);
  std::vector<Line> lines;
  test.for_each_convex_edge([&](std::size_t /*edge*/, const EdgeLine& line) {
    lines.push_back(line.line);
    test.allow_for_evaluating(line);
  });
  return test.run(filter_by_offset, lines);
}

std::size_t ray_crossing_test(std::span<const Point> ring, std::span<const double> x,
                              std::span<const double> y, std::span<Location> locations) {
  RingTest test(ring, x, y, locations);
  std::vector<RisingEdge> edges;
  test.for_each_edge([&](std::size_t /*edge*/, Point a, Point b) {
    if (a.y > b.y) {
      std::swap(a, b);
    }
    const EdgeLine line(a, b, test.frame());
    edges.push_back({line.line, a.y, b.y});
    test.allow_for_evaluating(line);
  });
  return test.run(filter_by_crossings, edges);
}

}  // namespace vorojoin
