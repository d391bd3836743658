#pragma once

#include <cstdint>
#include <vector>

#include "adapters/geos/geos.hpp"
#include "core/index/answer.hpp"

namespace vorojoin {

/// Locates points with GEOS alone: an STRtree over prepared geometries. For one thread at a time.
class GeosLocator {
 public:
  explicit GeosLocator(const ZoneSet& zones);

  /// Appends, in no order, each zone that `intersects` the point: as an interior match if it also
  /// `contains` it.
  void add_matches(Point point, std::vector<Match>& matches);
  /// The earliest zone that `intersects` the point, or -1.
  std::int32_t first_intersecting(Point point);

 private:
  using Test = char (*)(GEOSContextHandle_t, const GEOSPreparedGeometry*, const GEOSGeometry*);

  struct Candidate {
    std::uint32_t zone;
    Geos::Geometry geometry;
    Geos::Prepared prepared;
  };

  void find_candidates(const GEOSGeometry* point);
  bool passes(Test test, const Candidate& candidate, const GEOSGeometry* point) const;

  Geos geos_;
  std::vector<Candidate> zones_;
  Geos::Owned<GEOSSTRtree, GEOSSTRtree_destroy_r> tree_;
  std::vector<const Candidate*> found_;
};

}  // namespace vorojoin
