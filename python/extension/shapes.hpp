#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// Values laid out as in an Arrow array of large binaries. A missing value has no bytes.
class BinaryColumn {
 public:
  /// Throws std::invalid_argument unless the offsets ascend within the bytes.
  BinaryColumn(std::span<const std::int64_t> offsets, std::string_view bytes);

  std::size_t size() const { return offsets_.size() - 1; }
  std::string_view operator[](std::size_t row) const {
    return bytes_.substr(offsets_[row], offsets_[row + 1] - offsets_[row]);
  }

 private:
  std::span<const std::int64_t> offsets_;
  std::string_view bytes_;
};

/// Appends a coordinate to `x` and to `y` for each row. Errors count rows from `first_row`.
void read_wkb_points(const BinaryColumn& wkb, std::size_t first_row, std::vector<double>& x,
                     std::vector<double>& y);

ZoneSet read_wkb_zones(const BinaryColumn& wkb);

std::vector<std::uint32_t> zones_without_polygon(const ZoneSet& zones);

/// The zones that GEOS must check: neither marked in `known_valid`, which may be empty, nor simple
/// enough to be proved valid here.
std::vector<std::uint32_t> zones_not_proved_valid(const ZoneSet& zones,
                                                  std::span<const std::uint8_t> known_valid);

/// With the zone at each of `places`, which ascend, exchanged for the next of `replacements`.
ZoneSet with_zones_replaced(const ZoneSet& zones, std::span<const std::uint32_t> places,
                            const ZoneSet& replacements);

}  // namespace vorojoin
