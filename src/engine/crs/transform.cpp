#include "engine/crs/transform.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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

std::optional<Transform> Transform::between(const Geodesy& geodesy, const Crs& from,
                                            const Crs& to) {
  std::unique_ptr<Projector> projector = geodesy.projector(from, to);
  return projector ? std::optional(Transform(from, to, std::move(projector))) : std::nullopt;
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
  const double epoch = from_.epoch.value_or(to_.epoch.value_or(HUGE_VAL));
  const Point moved = projector_->move(point, std::isfinite(z) ? z : 0, epoch);
  if (!std::isfinite(moved.x) || !std::isfinite(moved.y)) {
    return {nan, nan};
  }
  last_point_ = point;
  // Asking costs as much as the move itself, so beyond the first points only a sample is asked.
  if (++applied_ <= always_asked_ || applied_ % 64 == 0) {
    last_operation();
  }
  return moved;
}

std::size_t Transform::last_operation() {
  const Projector::Used used = projector_->last_used();
  const auto known = std::find_if(seen_.begin(), seen_.end(), [&](const Operation& operation) {
    return operation.name == used.name && operation.definition == used.definition;
  });
  if (known != seen_.end()) {
    return known - seen_.begin();
  }
  seen_.push_back(
      {std::string(used.name), std::string(used.definition), used.accuracy, last_point_});
  return seen_.size() - 1;
}

}  // namespace vorojoin
