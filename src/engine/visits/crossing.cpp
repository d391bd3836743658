#include "engine/visits/crossing.hpp"

#include <gmpxx.h>

#include <algorithm>

#include "core/geometry/orientation.hpp"

namespace vorojoin {
namespace {

/// Of twice the area of a triangle, by the bound that `orientation` derives.
std::pair<double, double> bounds_of_area(Point p, Point q, Point apex) {
  const double left = (q.x - p.x) * (apex.y - p.y);
  const double right = (q.y - p.y) * (apex.x - p.x);
  const double error =
      4 * roundoff * (std::abs(left) + std::abs(right)) + std::numeric_limits<double>::min();
  return {std::max(std::abs(left - right) - error, 0.0), std::abs(left - right) + error};
}

mpq_class exact_share(Point start, Point end, Point p, Point q) {
  const auto area = [&](Point apex) -> mpq_class {
    return (mpq_class(q.x) - p.x) * (mpq_class(apex.y) - p.y) -
           (mpq_class(q.y) - p.y) * (mpq_class(apex.x) - p.x);
  };
  const mpq_class before = area(start);
  return before / (before - area(end));
}

}  // namespace

Crossing::Crossing(Point start, Point end, Point p, Point q)
    : start_(start), end_(end), p_(p), q_(q) {
  const auto [least_before, most_before] = bounds_of_area(p, q, start);
  const auto [least_after, most_after] = bounds_of_area(p, q, end);
  // Each area's bounds carry two roundings, which count twice in a quotient; the sum, the quotient
  // and the widening carry one each. The last term covers underflow.
  constexpr double widening = 8 * roundoff;
  constexpr double tiny = std::numeric_limits<double>::min();
  const bool overflows = !std::isfinite(most_before + most_after);
  least_ = overflows ? NAN : least_before / (least_before + most_after) * (1 - widening) - tiny;
  most_ = overflows ? NAN : most_before / (most_before + least_after) * (1 + widening) + tiny;
}

int Crossing::compare(const Crossing& other) const {
  if (most_ < other.least_ || other.most_ < least_) {
    return most_ < other.least_ ? -1 : 1;
  }
  if (p_ == other.p_ && q_ == other.q_ && start_ == other.start_) {  // A border that zones share.
    return 0;
  }
  return cmp(exact_share(start_, end_, p_, q_),
             exact_share(other.start_, other.end_, other.p_, other.q_));
}

double Crossing::share(double scale) const {
  return std::round(least_ * scale) == std::round(most_ * scale)
             ? std::clamp((least_ + most_) / 2, 0.0, 1.0)
             : exact_share(start_, end_, p_, q_).get_d();
}

}  // namespace vorojoin
