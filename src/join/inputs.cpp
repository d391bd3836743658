#include "join/inputs.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include <exception>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "crs/operation_notices.hpp"

namespace vorojoin {
namespace {

/// With fewer points, setting up a rough transform takes longer than PROJ does.
constexpr std::uint64_t points_worth_rough_transform = 50000;

}  // namespace

std::optional<Crs> declared_crs(const std::string& wkt, const std::string& path,
                                std::string_view option) {
  if (wkt.empty()) {
    return std::nullopt;
  }
  std::optional<Crs> crs = Crs::parse(wkt);
  if (!crs) {
    throw Error(path, "PROJ does not understand its coordinate system",
                fmt::format("state it with {}", option));
  }
  return crs;
}

Inputs::Inputs(const InputRequest& request, Notices& notices)
    : request_(request), notices_(notices) {
  beside_zones([&] { open_point_source(); }, [&] { open_zones(); });
  fill_in_systems();
  check_systems();

  const std::optional<std::uint64_t> expected_points =
      points_ ? points_->layer().expected_rows : std::nullopt;
  const bool worth_roughness =
      expected_points.value_or(points_worth_rough_transform) >= points_worth_rough_transform;
  Placement placement{.swap_axes = request.swap_xy,
                      .wraps = zones_crs_ && zones_crs_->in_degrees()};
  std::optional<RoughTransform::Plan> plan;
  beside_zones(
      [&] {
        placement.transform = transform_into_zones();
        if (placement.transform && worth_roughness && !points_crs_->geocentric) {
          plan = {OperationAreas(*points_crs_, *zones_crs_), point_schema_.has_z};
        }
      },
      [&] { zones_->prepare(request.rules, placement.wraps, expected_points); });

  matchers_ = std::make_unique<Matchers>(locator(), std::move(placement), std::move(plan));
}

// Runs both to their end, and reads points in the time that is left over. If both fail, the error
// of the points is thrown, whichever came sooner.
void Inputs::beside_zones(const std::function<void()>& on_points,
                          const std::function<void()>& on_zones) {
  std::exception_ptr errors[2];
  const auto attempt = [&](const std::function<void()>& work, int which) {
    try {
      work();
    } catch (...) {
      errors[which] = std::current_exception();
    }
  };
  std::atomic<bool> zones_done = false;
  tbb::parallel_invoke(
      [&] {
        attempt(on_points, 0);
        if (points_ && !errors[0] && tbb::this_task_arena::max_concurrency() > 1) {
          points_->fill_until(zones_done);
        }
      },
      [&] {
        attempt(on_zones, 1);
        zones_done = true;
      });
  for (const std::exception_ptr& error : errors) {
    if (error) {
      std::rethrow_exception(error);
    }
  }
}

void Inputs::open_zones() {
  zones_ = std::make_unique<ZoneSource>(request_.zones, notices_);
  zones_crs_ = request_.zones_crs
                   ? request_.zones_crs
                   : declared_crs(zones().crs_wkt, request_.zones.path, "--zones-crs");
}

void Inputs::open_point_source() {
  if (request_.points.paths.empty()) {
    return;
  }
  points_ = std::make_unique<ReadAhead>(open_points(request_.points, notices_));
  const PointLayer& layer = points_->layer();
  const std::string path = input_name(request_.points.paths.front());
  point_schema_ = layer.schema;
  points_crs_ = request_.points_crs ? request_.points_crs
                                    : declared_crs(layer.schema.crs_wkt, path, "--points-crs");
  if (!points_crs_ && layer.named_longitude_latitude) {
    points_crs_ = Crs::wgs84();
    notices_.note(fmt::format("{}: {} taken as WGS 84; --points-crs states another system", path,
                              listed(layer.location_columns)));
  }
}

void Inputs::fill_in_systems() {
  if (!points_) {
    points_crs_ = zones_crs_;
  } else if (!points_crs_ && zones_crs_) {
    points_crs_ = zones_crs_;
    notices_.note(fmt::format(
        "{}: no coordinate system, so taken to be the zones', {}; --points-crs states another",
        input_name(request_.points.paths.front()), zones_crs_->label));
  } else if (points_crs_ && !zones_crs_) {
    zones_crs_ = points_crs_;
    notices_.note(fmt::format(
        "{}: no coordinate system, so taken to be the points', {}; --zones-crs states another",
        request_.zones.path, points_crs_->label));
  } else if (!points_crs_) {
    notices_.note("neither input has a coordinate system, so both are taken to be in the same one");
  }
  point_schema_.crs_wkt = points_crs_ ? points_crs_->wkt : "";
}

void Inputs::check_systems() const {
  if (!points_crs_ || !zones_crs_) {
    return;
  }
  if (zones_crs_->geocentric) {
    throw Error(
        request_.zones.path,
        zones_crs_->label + " is measured from the centre of the Earth, and is no plane for zones",
        "state a geographic or projected system with --zones-crs, or convert them with ogr2ogr "
        "-t_srs");
  }
  if (points_crs_->geocentric && !point_schema_.has_z) {
    throw Error(input_name(request_.points.paths.front()),
                points_crs_->label + " needs a z for each point, and only x and y were read",
                "give the points as geometry, such as a column of POINT Z (x y z)");
  }
  if (points_crs_->epoch && zones_crs_->epoch && points_crs_->epoch != zones_crs_->epoch) {
    notices_.warn(fmt::format(
        "the points are of the epoch {} and the zones of {}; the drift of the ground between the "
        "two is not applied",
        *points_crs_->epoch, *zones_crs_->epoch));
  }
}

std::optional<Transform> Inputs::transform_into_zones() const {
  if (!points_crs_ || !zones_crs_ || same_system(*points_crs_, *zones_crs_)) {
    return std::nullopt;
  }
  std::optional<Transform> transform = Transform::between(*points_crs_, *zones_crs_);
  if (!transform) {
    throw Error(request_.zones.path,
                fmt::format("PROJ knows no way from the points' system, {}, to the zones', {}",
                            points_crs_->label, zones_crs_->label),
                "correct one with --points-crs or --zones-crs");
  }
  return transform;
}

void Inputs::finish() {
  zones_->tell_stored_use();
  if (points_) {
    points_->finish();
  }
  if (points_crs_ && zones_crs_) {
    tell_operations(*points_crs_, *zones_crs_, matchers_->operations_seen(), notices_);
  }
}

}  // namespace vorojoin
