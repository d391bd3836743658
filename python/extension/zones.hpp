#pragma once

#include "bridge.hpp"
#include "portable_index.hpp"

namespace vorojoin {

/// Zones as the package keeps them.
struct ReadZones {
  std::shared_ptr<PortableIndex> index;
  std::vector<std::int64_t> fids;
  std::vector<ArrowVector> attributes;
  /// WKT, with any epoch.
  std::optional<std::string> crs;
};

/// Reads, mends and indexes them, as a ZoneOptions of _layers.py says.
ReadZones read_zones(const std::shared_ptr<ArrowSource>& source, nb::handle options,
                     Notices& notices);

/// The same for a plain shapefile. Absent for any other path.
std::optional<ReadZones> read_shapefile_zones(const std::string& path, nb::handle options,
                                              Notices& notices);

/// A column of the shapes that are indexed, as WKB.
ArrowVector shapes_as_wkb(const PortableIndex& index);

}  // namespace vorojoin
