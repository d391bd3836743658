#pragma once

// Seeded shapes, and points placed where they are hard to decide.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <random>
#include <vector>

#include "core/geometry/box.hpp"
#include "vorojoin/inclusion.hpp"

namespace vorojoin {

/// Takes shapes drawn within about one unit of the origin to their size and place on a map.
struct Setting {
  double size;
  Point centre;

  Point operator()(double x, double y) const { return {centre.x + size * x, centre.y + size * y}; }
};

inline std::ostream& operator<<(std::ostream& out, const Setting& setting) {
  return out << "size " << setting.size << " at " << setting.centre.x << ", " << setting.centre.y;
}

inline const std::vector<Setting> map_settings{
    {1e-9, {0, 0}},          {1e-9, {1e-9, -3e-9}}, {1e-4, {2.35, 48.89}}, {1, {0, 0}},
    {10, {583000, 4.507e6}}, {1, {1e9, -1e9}},      {1e5, {-1e6, 2e5}},    {1e9, {0, 1e9}}};

/// Where squares overflow or underflow, or a shape is only a few doubles wide.
inline const std::vector<Setting> extreme_settings{
    {1e-320, {0, 0}}, {1e-200, {0, 0}}, {1e200, {0, 0}}, {8e307, {0, 0}}, {1e-14, {1, 1}}};

struct Probes {
  std::vector<double> x;
  std::vector<double> y;

  std::size_t size() const { return x.size(); }
  Point operator[](std::size_t i) const { return {x[i], y[i]}; }

  void add(Point point) {
    x.push_back(point.x);
    y.push_back(point.y);
  }

  /// The point and the eight that are one double away.
  void add_around(Point point) {
    constexpr double far = std::numeric_limits<double>::max();
    for (const double toward_x : {-far, point.x, far}) {
      for (const double toward_y : {-far, point.y, far}) {
        add({std::nextafter(point.x, toward_x), std::nextafter(point.y, toward_y)});
      }
    }
  }
};

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return std::lerp(low, high, static_cast<double>(engine_() >> 11U) * 0x1p-53);
  }
  int below(int limit) { return static_cast<int>(engine_() % limit); }
  Point within(const Box& box) {
    return {between(box.min_x, box.max_x), between(box.min_y, box.max_y)};
  }

  /// Vertices in order round a centre, in either winding. Convex if the radii are equal, unless
  /// rounding spoils it.
  Ring star(const Setting& setting, Point centre, double least_radius, double radius, int corners,
            double flattening = 1) {
    std::vector<double> angles(corners);
    std::generate(angles.begin(), angles.end(), [&] { return between(0, 2 * std::numbers::pi); });
    std::sort(angles.begin(), angles.end());
    const double tilt = between(0, std::numbers::pi);
    Ring ring;
    for (const double angle : angles) {
      const double reach = between(least_radius, radius);
      const double u = reach * std::cos(angle);
      const double v = reach * std::sin(angle) * flattening;
      ring.push_back(setting(centre.x + u * std::cos(tilt) - v * std::sin(tilt),
                             centre.y + u * std::sin(tilt) + v * std::cos(tilt)));
    }
    if (below(2) == 0) {
      std::reverse(ring.begin(), ring.end());
    }
    return ring;
  }

  /// Any vertices of a coarse lattice: they repeat and line up, and the edges cross and retrace.
  Ring scribble(const Setting& setting, int corners) {
    Ring ring(corners);
    std::generate(ring.begin(), ring.end(), [&] {
      const int column = below(9);
      return setting(column / 4.0 - 1, below(9) / 4.0 - 1);
    });
    return ring;
  }

  /// On and beside each vertex and edge, level with each vertex, and on each edge's line beyond it.
  void probe_edges(const Ring& ring, Probes& probes) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Point a = ring[i];
      const Point b = ring[(i + 1) % ring.size()];
      for (const double share : {0.0, 0.5, between(0, 1)}) {
        probes.add_around({std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)});
      }
      probes.add({std::lerp(a.x, b.x, 1.25), std::lerp(a.y, b.y, 1.25)});
      probes.add({within(Box::around(ring)).x, a.y});
      probes.add({a.x, within(Box::around(ring)).y});
      // Both sides of the edge, at every distance from one double up to the filter's reach.
      const double aside = std::ldexp(between(-1, 1), -below(50));
      probes.add({std::lerp(a.x, b.x, 0.3) + aside * (b.y / 2 - a.y / 2),
                  std::lerp(a.y, b.y, 0.3) - aside * (b.x / 2 - a.x / 2)});
    }
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace vorojoin
