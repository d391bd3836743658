#include "engine/nearest/ground.hpp"

#include <algorithm>
#include <numbers>

namespace vorojoin {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;

/// An arc exceeds its chord c by c^3 / 24R^2, which on the Earth is a micrometre at this length.
constexpr double longest_chord_taken_for_arc = 1000;

/// In nominal metres; Web Mercator puts the poles at a quarter of this. Farther out a projection
/// would wind an edge round the Earth again and again.
constexpr double edge_of_the_map = 1e9;

}  // namespace

std::optional<Ground> Ground::beneath(const Geodesy& geodesy, const Crs& crs) {
  Ground ground;
  ground.ellipsoid_ = geodesy.ellipsoid_of(crs);
  ground.metres_per_unit_ = crs.metres_per_unit();
  if (ground.ellipsoid_ && !crs.geographic) {
    ground.unproject_ = Transform::between(geodesy, crs, ground.ellipsoid_->angles);
  }
  const bool known = ground.ellipsoid_ && (crs.geographic || ground.unproject_);
  return known ? std::optional(std::move(ground)) : std::nullopt;
}

Ground Ground::clone() const {
  Ground copy;
  if (unproject_) {
    copy.unproject_.emplace(unproject_->clone());
  }
  copy.metres_per_unit_ = metres_per_unit_;
  copy.ellipsoid_ = ellipsoid_;
  return copy;
}

Spot Ground::spot(Point position) {
  const Point angles = unproject_ ? unproject_->apply(position) : position;
  const double longitude = angles.x * ellipsoid_->angles.unit;
  const double latitude = angles.y * ellipsoid_->angles.unit;
  // Files put the pole at 90.00000000000006 degrees too. As a float that is 90.
  const bool exists =
      std::abs(static_cast<float>(latitude * degrees_per_radian)) <= 90 &&
      std::max(std::abs(position.x), std::abs(position.y)) * metres_per_unit_ <= edge_of_the_map;
  if (!exists) {
    return {NAN, NAN, {NAN, NAN, NAN}};
  }
  const double eccentricity_squared = ellipsoid_->flattening * (2 - ellipsoid_->flattening);
  const double sine = std::sin(latitude);
  const double normal = ellipsoid_->major_axis / std::sqrt(1 - eccentricity_squared * sine * sine);
  const double from_axis = normal * std::cos(latitude);
  return {longitude * degrees_per_radian,
          std::clamp(latitude * degrees_per_radian, -90.0, 90.0),
          {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
           normal * (1 - eccentricity_squared) * sine}};
}

double Ground::distance(const Spot& a, const Spot& b) const {
  double metres = chord(a.in_space, b.in_space);
  if (metres > longest_chord_taken_for_arc) {
    metres = ellipsoid_->distance({a.longitude, a.latitude}, {b.longitude, b.latitude});
  }
  return metres;
}

double Ground::nominal_length(Point a, Point b) const {
  return std::hypot(a.x - b.x, a.y - b.y) * metres_per_unit_;
}

}  // namespace vorojoin
