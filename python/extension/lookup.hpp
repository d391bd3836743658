#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/index/locator.hpp"

namespace vorojoin {

/// Doubles that are `stride` apart.
struct StridedValues {
  const double* data = nullptr;
  std::ptrdiff_t stride = 1;

  double operator[](std::size_t i) const { return data[static_cast<std::ptrdiff_t>(i) * stride]; }
};

/// Points in the zones' system, and how to match them.
struct Lookup {
  StridedValues x;
  StridedValues y;
  std::size_t size = 0;
  Predicate predicate = Predicate::intersects;
  /// The zones are in degrees.
  bool wraps = false;
  int threads = 1;
};

/// Sets each point's first zone, or -1.
void find_first_zones(const Locator& locator, const Lookup& lookup, std::span<std::int32_t> zones);

struct Pairs {
  std::vector<std::int64_t> points;
  std::vector<std::int32_t> zones;
};

/// Every match, in order of point and then of zone.
Pairs find_all_pairs(const Locator& locator, const Lookup& lookup);

}  // namespace vorojoin
