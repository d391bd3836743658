#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/geometry/box.hpp"
#include "core/geometry/orientation.hpp"

namespace vorojoin {

/// Local coordinates in which a box lies within [-1, 1] on both axes, so that errors follow the
/// size of the box and not its place on the map. The scale is a power of two: it adds no error.
struct Frame {
  Point origin;
  /// NaN where doubles cannot hold it. Every filter then declines, and exact arithmetic decides.
  double scale = 1;

  static Frame covering(const Box& box, Point origin) {
    const double reach = std::max(
        {box.max_x - origin.x, origin.x - box.min_x, box.max_y - origin.y, origin.y - box.min_y});
    // reach < 2^(exponent - 1022), and the double with the exponent field below is the inverse.
    const std::uint64_t exponent = std::bit_cast<std::uint64_t>(reach) >> 52U;
    return {origin, exponent < 2045 ? std::bit_cast<double>((2045 - exponent) << 52U)
                                    : std::numeric_limits<double>::quiet_NaN()};
  }

  Point local(Point p) const { return {(p.x - origin.x) * scale, (p.y - origin.y) * scale}; }
};

/// The function normal . u - offset of local coordinates, with |normal.x| + |normal.y| = 1.
struct Line {
  Point normal;
  double offset = 0;
};

/// The line through an edge, positive to its left, and how far rounding may have moved it.
struct EdgeLine {
  Line line;
  double error = 0;

  EdgeLine(Point a, Point b, const Frame& frame) {
    const Point along{b.x - a.x, b.y - a.y};
    const double length = std::abs(along.x) + std::abs(along.y);
    const Point start = frame.local(a);
    line.normal = {-along.y / length, along.x / length};
    line.offset = line.normal.x * start.x + line.normal.y * start.y;
    // The normal carries two roundings. The offset carries those, one of the start, one of the
    // products and one of the sum: five, on terms no larger than the start. One more on each covers
    // second-order terms and underflow.
    error = std::isfinite(length) ? roundoff * (3 + 6 * (std::abs(start.x) + std::abs(start.y)))
                                  : std::numeric_limits<double>::infinity();
  }

  /// For any u in [-1, 1]^2, `other` differs by no more than this from a function whose sign is the
  /// true side of the edge. It is measured, so it holds whatever `other` was computed from. NaN or
  /// infinite when nothing can be said.
  double error_of(const Line& other) const {
    const double gap = std::abs(other.normal.x - line.normal.x) +
                       std::abs(other.normal.y - line.normal.y) +
                       std::abs(other.offset - line.offset);
    // Five roundings went into this expression, and one more covers their second-order terms.
    return (gap + error) * (1 + 6 * roundoff);
  }
};

/// The Voronoi comparison, multiplied out. |q - p0|^2 - |q - pk|^2 is linear in q, and this is that
/// function over 2 (|dx| + |dy|), where d = pk - p0. It is positive where pk is the nearer.
inline Line bisector(Point inner, Point outer_offset, const Frame& frame) {
  const double length = std::abs(outer_offset.x) + std::abs(outer_offset.y);
  const Point normal{outer_offset.x / length, outer_offset.y / length};
  const Point start = frame.local(inner);
  const Point middle{start.x + outer_offset.x * frame.scale / 2,
                     start.y + outer_offset.y * frame.scale / 2};
  return {normal, normal.x * middle.x + normal.y * middle.y};
}

}  // namespace vorojoin
