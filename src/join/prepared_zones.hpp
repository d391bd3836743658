#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/notices.hpp"
#include "index/locator.hpp"
#include "read/zone_layer.hpp"

namespace vorojoin {

enum class InvalidZones : std::uint8_t { repair, skip, fail };

/// How the shapes of a file become the shapes that points are tested against.
struct ZoneRules {
  InvalidZones invalid = InvalidZones::repair;
  /// Read an edge from 179 to -179 degrees the short way.
  bool wrap_antimeridian = false;
};

struct InvalidZone {
  std::int64_t fid = 0;
  std::string reason;
};

struct PreparedZones {
  Locator locator;
  std::vector<InvalidZone> invalid;
};

/// Takes the shapes out of the layer, applies the rules and indexes the result.
PreparedZones prepare_zones(ZoneLayer& layer, const std::string& path, const ZoneRules& rules,
                            bool in_degrees, std::optional<std::uint64_t> expected_points,
                            Notices& notices);

}  // namespace vorojoin
