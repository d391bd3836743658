#pragma once

#include <cmath>
#include <numbers>

#include "engine/crs/geodesy.hpp"

namespace vorojoin {

/// A round Earth with two systems: degrees, and a flat map of them in metres at the equator.
class SphereGeodesy final : public Geodesy {
 public:
  static constexpr double radians_per_degree = std::numbers::pi / 180;
  static constexpr double metres_per_degree = Crs::earth_radius * radians_per_degree;

  const Crs& wgs84() const override { return degrees_; }
  const Crs& flat_map() const { return flat_map_; }

  std::optional<Crs> parse(const std::string& /*definition*/) const override { return {}; }
  std::string as_projjson(const Crs& /*crs*/) const override { return "null"; }
  bool same_system(const Crs& a, const Crs& b) const override { return a.wkt == b.wkt; }
  std::optional<Box> area_of_use(const Crs& /*crs*/) const override { return {}; }

  std::unique_ptr<Ellipsoid> ellipsoid_of(const Crs& /*crs*/) const override {
    auto sphere = std::make_unique<Sphere>();
    sphere->major_axis = Crs::earth_radius;
    sphere->angles = degrees_;
    return sphere;
  }

  std::unique_ptr<Projector> projector(const Crs& from, const Crs& to) const override {
    return std::make_unique<Scaling>(from.metres_per_unit() / to.metres_per_unit());
  }
  std::vector<OperationArea> operation_areas(const Crs& /*from*/,
                                             const Crs& /*to*/) const override {
    return {};
  }
  std::optional<MissingOperation> better_operation(const Crs& /*from*/, const Crs& /*to*/,
                                                   double /*accuracy*/,
                                                   Point /*place*/) const override {
    return {};
  }

 private:
  struct Sphere final : Ellipsoid {
    double distance(Point a, Point b) const override {
      const auto haversine = [](double degrees) {
        return std::pow(std::sin(degrees * radians_per_degree / 2), 2);
      };
      const double narrowing =
          std::cos(a.y * radians_per_degree) * std::cos(b.y * radians_per_degree);
      return 2 * major_axis *
             std::asin(std::sqrt(haversine(b.y - a.y) + narrowing * haversine(b.x - a.x)));
    }
  };

  class Scaling final : public Projector {
   public:
    explicit Scaling(double factor) : factor_(factor) {}

    Point move(Point point, double /*z*/, double /*epoch*/) override {
      return {point.x * factor_, point.y * factor_};
    }
    Used last_used() override { return {"Scaling", "", 0}; }
    std::unique_ptr<Projector> clone() const override { return std::make_unique<Scaling>(factor_); }

   private:
    double factor_;
  };

  Crs degrees_{
      .wkt = "degrees", .label = "degrees", .geographic = true, .unit = radians_per_degree};
  Crs flat_map_{.wkt = "flat map", .label = "flat map"};
};

}  // namespace vorojoin
