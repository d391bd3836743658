#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

class Locator;

/// Tells which zones a point is in, exactly. Zones may be concave, have holes and overlap.
///
/// An index never changes, so any number of threads may query it, and copies share their memory.
/// It keeps no reference to the zones it was built from.
class ZoneIndex {
 public:
  /// Builds in parallel. Throws std::invalid_argument for a vertex that is not finite.
  explicit ZoneIndex(std::span<const Zone> zones);

  /// Sets zones[i] to the position of the zone that (x[i], y[i]) matches, or to -1. Of several, a
  /// zone with the point in its interior comes first, and then the earliest. A point that is not
  /// finite matches nothing. Runs on the calling thread. Throws std::invalid_argument unless the
  /// three spans have the same size.
  void locate(std::span<const double> x, std::span<const double> y, std::span<std::int32_t> zones,
              Predicate predicate = Predicate::intersects) const;

  /// The positions of all zones that a point matches, in ascending order.
  std::vector<std::int32_t> locate_all(Point point,
                                       Predicate predicate = Predicate::intersects) const;

 private:
  std::shared_ptr<const Locator> locator_;
};

}  // namespace vorojoin
