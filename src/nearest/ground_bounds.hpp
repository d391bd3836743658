#pragma once

#include "geometry/box.hpp"
#include "nearest/ground.hpp"

namespace vorojoin {

/// Holds the ground that a box of the plane stands for, both in a box in space and in a circle on
/// the ellipsoid. By default, and where sampling cannot tell, it holds everything.
class GroundBounds {
 public:
  GroundBounds() = default;
  GroundBounds(const Box& box, Ground& ground);

  /// Nothing within is nearer. Beyond `reach` the bound may be looser.
  double least_distance(const Spot& from, double reach, const Ground& ground) const;

 private:
  Vector3 low_{-INFINITY, -INFINITY, -INFINITY};
  Vector3 high_{INFINITY, INFINITY, INFINITY};
  Spot centre_{};
  double radius_ = 0;
};

}  // namespace vorojoin
