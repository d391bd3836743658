#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// A closed rectangle, empty until it is given a point.
struct Box {
  double min_x = std::numeric_limits<double>::infinity();
  double min_y = std::numeric_limits<double>::infinity();
  double max_x = -std::numeric_limits<double>::infinity();
  double max_y = -std::numeric_limits<double>::infinity();

  static Box around(std::span<const Point> points) {
    Box box;
    for (const Point point : points) {
      box.include(point);
    }
    return box;
  }

  /// A NaN coordinate is passed over.
  void include(Point p) { include(Box{p.x, p.y, p.x, p.y}); }

  void include(const Box& other) {
    min_x = std::min(min_x, other.min_x);
    min_y = std::min(min_y, other.min_y);
    max_x = std::max(max_x, other.max_x);
    max_y = std::max(max_y, other.max_y);
  }

  bool empty() const { return min_x > max_x || min_y > max_y; }
  double width() const { return max_x - min_x; }
  double height() const { return max_y - min_y; }
  Point centre() const { return {min_x / 2 + max_x / 2, min_y / 2 + max_y / 2}; }

  bool contains(Point p) const {
    return p.x >= min_x && p.x <= max_x && p.y >= min_y && p.y <= max_y;
  }

  bool intersects(const Box& other) const {
    return min_x <= other.max_x && other.min_x <= max_x && min_y <= other.max_y &&
           other.min_y <= max_y;
  }
};

}  // namespace vorojoin
