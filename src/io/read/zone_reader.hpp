#pragma once

#include <ogr_geometry.h>

#include <functional>

#include "io/read/zone_request.hpp"

namespace vorojoin {

/// A layer of zones that is open, to be read any number of times. One thread at a time.
class ZoneReader {
 public:
  /// A zone as its file has it.
  struct Feature {
    std::int64_t fid;
    /// May be null.
    const OGRGeometry* geometry;
    /// Adds its row.
    std::function<void(Table&)> add_attributes;
  };

  virtual ~ZoneReader() = default;

  /// With no zones yet.
  virtual ZoneLayer describe() const = 0;
  virtual ZoneLayer read() = 0;
  virtual void for_each_zone(const std::function<void(const Feature&)>& visit) = 0;
};

/// `notices` must outlive the reader.
std::unique_ptr<ZoneReader> open_zones(const ZoneRequest& request, Notices& notices);

}  // namespace vorojoin
