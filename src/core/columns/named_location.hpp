#pragma once

#include <string>
#include <vector>

#include "core/columns/location_candidates.hpp"

namespace vorojoin {

/// One --location.
struct NamedLocation {
  std::string name;
  /// "lon,lat", or one column; empty where the name is to find them.
  std::string columns;

  /// From NAME, NAME=XCOL,YCOL or NAME=COL. Throws UsageError.
  static NamedLocation parse(std::string_view text);
};

/// The best of the candidates whose columns bear a name, as pickup_lon and t_pickuploc do "pickup".
std::vector<LocationCandidate> candidates_bearing(const TableSample& sample, std::string_view name);

/// The options that take each of these candidates, ready to paste.
std::string options_for_locations(const TableSample& sample,
                                  const std::vector<LocationCandidate>& candidates);

}  // namespace vorojoin
