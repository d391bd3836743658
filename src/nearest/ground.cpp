#include "nearest/ground.hpp"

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

std::optional<Ground> Ground::beneath(const Crs& crs) {
  const Proj& proj = Proj::of_this_thread();
  const ProjObject geodetic(
      proj_crs_get_geodetic_crs(proj.context(), proj.horizontal_crs(crs.wkt).get()));
  const ProjObject ellipsoid(geodetic ? proj_get_ellipsoid(proj.context(), geodetic.get())
                                      : nullptr);
  double major = 0;
  double minor = 0;
  if (!ellipsoid || proj_ellipsoid_get_parameters(proj.context(), ellipsoid.get(), &major, &minor,
                                                  nullptr, nullptr) == 0) {
    return std::nullopt;
  }
  Ground ground;
  geod_init(&ground.ellipsoid_, major, (major - minor) / major);
  ground.metres_per_unit_ = crs.metres_per_unit();
  ground.radians_per_angle_unit_ = crs.unit;
  if (crs.geographic) {
    return ground;
  }
  const char* const wkt = proj_as_wkt(proj.context(), geodetic.get(), PJ_WKT2_2019, nullptr);
  const std::optional<Crs> base = wkt ? Crs::parse(wkt) : std::nullopt;
  if (!base || !base->geographic) {
    return std::nullopt;
  }
  ground.radians_per_angle_unit_ = base->unit;
  ground.unproject_ = Transform::between(crs, *base);
  return ground.unproject_ ? std::optional(std::move(ground)) : std::nullopt;
}

Ground Ground::clone() const {
  Ground copy;
  if (unproject_) {
    copy.unproject_.emplace(unproject_->clone());
  }
  copy.radians_per_angle_unit_ = radians_per_angle_unit_;
  copy.metres_per_unit_ = metres_per_unit_;
  copy.ellipsoid_ = ellipsoid_;
  return copy;
}

Spot Ground::spot(Point position) {
  const Point angles = unproject_ ? unproject_->apply(position) : position;
  const double longitude = angles.x * radians_per_angle_unit_;
  const double latitude = angles.y * radians_per_angle_unit_;
  // Files put the pole at 90.00000000000006 degrees too. As a float that is 90.
  const bool exists =
      std::abs(static_cast<float>(latitude * degrees_per_radian)) <= 90 &&
      std::max(std::abs(position.x), std::abs(position.y)) * metres_per_unit_ <= edge_of_the_map;
  if (!exists) {
    return {NAN, NAN, {NAN, NAN, NAN}};
  }
  const double eccentricity_squared = ellipsoid_.f * (2 - ellipsoid_.f);
  const double sine = std::sin(latitude);
  const double normal = ellipsoid_.a / std::sqrt(1 - eccentricity_squared * sine * sine);
  const double from_axis = normal * std::cos(latitude);
  return {longitude * degrees_per_radian,
          std::clamp(latitude * degrees_per_radian, -90.0, 90.0),
          {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
           normal * (1 - eccentricity_squared) * sine}};
}

double Ground::distance(const Spot& a, const Spot& b) const {
  double metres = chord(a.in_space, b.in_space);
  if (metres > longest_chord_taken_for_arc) {
    geod_inverse(&ellipsoid_, a.latitude, a.longitude, b.latitude, b.longitude, &metres, nullptr,
                 nullptr);
  }
  return metres;
}

double Ground::nominal_length(Point a, Point b) const {
  return std::hypot(a.x - b.x, a.y - b.y) * metres_per_unit_;
}

}  // namespace vorojoin
