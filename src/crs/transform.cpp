#include "crs/transform.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace vorojoin {
namespace {

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return text.find(word) != std::string_view::npos;
  });
}

}  // namespace

bool Operation::reads_grid() const { return mentions(definition, {"grids=", "file=", "model="}); }

bool Operation::shifts_datum() const {
  return reads_grid() || mentions(definition, {"helmert", "molo", "geogoffset"});
}

bool Operation::uses_height() const { return mentions(definition, {"=cart", "=molodensky"}); }

bool Operation::depends_on_epoch() const { return mentions(definition, {"t_epoch"}); }

bool Operation::is_ballpark() const { return mentions(name, {"Ballpark", "ballpark"}); }

std::optional<Transform> Transform::between(const Crs& from, const Crs& to) {
  Transform transform(from, to);
  const Proj& proj = transform.proj_;
  const ProjObject in_axis_order(
      proj_create_crs_to_crs_from_pj(proj.context(), proj.horizontal_crs(from.wkt).get(),
                                     proj.horizontal_crs(to.wkt).get(), nullptr, nullptr));
  if (in_axis_order) {
    transform.operations_.reset(
        proj_normalize_for_visualization(proj.context(), in_axis_order.get()));
  }
  return transform.operations_ ? std::optional(std::move(transform)) : std::nullopt;
}

Transform Transform::clone() const {
  Transform copy(from_, to_);
  copy.operations_.reset(proj_clone(copy.proj_.context(), operations_.get()));
  if (!copy.operations_) {
    throw std::runtime_error("PROJ could not copy a transformation");
  }
  return copy;
}

Point Transform::apply(Point point, double z) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  if (!std::isfinite(point.x) || !std::isfinite(point.y) ||
      (from_.geocentric && !std::isfinite(z))) {
    return {nan, nan};
  }
  // Longitudes from 0 to 360 would miss the areas of use by which PROJ picks an operation.
  if (point.x > 180 && point.x <= 360 && from_.in_degrees()) {
    point.x -= 360;
  }
  proj_errno_reset(operations_.get());
  const double epoch = from_.epoch.value_or(to_.epoch.value_or(HUGE_VAL));
  const PJ_XY moved = proj_trans(operations_.get(), PJ_FWD,
                                 proj_coord(point.x, point.y, std::isfinite(z) ? z : 0, epoch))
                          .xy;
  if (!std::isfinite(moved.x) || !std::isfinite(moved.y)) {
    return {nan, nan};
  }
  last_point_ = point;
  // Asking costs as much as the move itself, so beyond the first points only a sample is asked.
  if (++applied_ <= always_asked_ || applied_ % 64 == 0) {
    last_operation();
  }
  return {moved.x, moved.y};
}

std::size_t Transform::last_operation() {
  const PJ_PROJ_INFO info = proj_pj_info(operations_.get());
  const std::string_view name = info.description ? info.description : "";
  const std::string_view definition = info.definition ? info.definition : "";
  const auto known = std::find_if(seen_.begin(), seen_.end(), [&](const Operation& operation) {
    return operation.name == name && operation.definition == definition;
  });
  if (known != seen_.end()) {
    return known - seen_.begin();
  }
  seen_.push_back({std::string(name), std::string(definition), info.accuracy, last_point_});
  return seen_.size() - 1;
}

}  // namespace vorojoin
