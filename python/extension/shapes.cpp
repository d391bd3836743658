#include "shapes.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "core/geometry/convexity.hpp"
#include "core/geometry/wkb.hpp"

namespace vorojoin {
namespace {

/// Calls `read` on each value, and says in an error which one it was.
template <class Read>
void read_rows(const BinaryColumn& column, const char* noun, std::size_t first_row, Read read) {
  std::size_t row = 0;
  try {
    for (; row < column.size(); ++row) {
      read(column[row]);
    }
  } catch (const std::invalid_argument& refusal) {
    throw std::invalid_argument(noun + (' ' + std::to_string(first_row + row)) +
                                " cannot be used: " + refusal.what() +
                                "; correct it or leave it out");
  }
}

template <class Test>
std::vector<std::uint32_t> zones_where(const ZoneSet& zones, Test test) {
  std::vector<std::uint32_t> found;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    if (test(zone)) {
      found.push_back(zone);
    }
  }
  return found;
}

}  // namespace

BinaryColumn::BinaryColumn(std::span<const std::int64_t> offsets, std::string_view bytes)
    : offsets_(offsets), bytes_(bytes) {
  if (offsets.empty() || offsets.front() < 0 || std::cmp_greater(offsets.back(), bytes.size()) ||
      !std::is_sorted(offsets.begin(), offsets.end())) {
    throw std::invalid_argument("the offsets of a binary column do not fit its bytes");
  }
}

void read_wkb_points(const BinaryColumn& wkb, std::size_t first_row, std::vector<double>& x,
                     std::vector<double>& y) {
  x.reserve(wkb.size());
  y.reserve(wkb.size());
  read_rows(wkb, "the geometry in row", first_row, [&](std::string_view bytes) {
    const Point point = point_from_wkb(bytes);
    x.push_back(point.x);
    y.push_back(point.y);
  });
}

ZoneSet read_wkb_zones(const BinaryColumn& wkb) {
  ZoneSet zones;
  read_rows(wkb, "zone", 0, [&](std::string_view bytes) { add_zone_from_wkb(bytes, zones); });
  return zones;
}

std::vector<std::uint32_t> zones_without_polygon(const ZoneSet& zones) {
  return zones_where(zones,
                     [&](std::uint32_t zone) { return zones.polygons_of(zone).size() == 0; });
}

std::vector<std::uint32_t> zones_not_proved_valid(const ZoneSet& zones,
                                                  std::span<const std::uint8_t> known_valid) {
  return zones_where(zones, [&](std::uint32_t zone) {
    return (known_valid.empty() || known_valid[zone] == 0) && !is_star_shaped_zone(zones, zone);
  });
}

ZoneSet with_zones_replaced(const ZoneSet& zones, std::span<const std::uint32_t> places,
                            const ZoneSet& replacements) {
  if (places.size() != replacements.zone_count()) {
    throw std::invalid_argument("each place needs one replacement");
  }
  ZoneSet result;
  std::uint32_t next = 0;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    if (next < places.size() && places[next] == zone) {
      result.add_zone(replacements, next++);
    } else {
      result.add_zone(zones, zone);
    }
  }
  return result;
}

}  // namespace vorojoin
