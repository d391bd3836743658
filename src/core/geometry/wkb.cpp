#include "core/geometry/wkb.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <stdexcept>

#include "core/geometry/bytes.hpp"

namespace vorojoin {
namespace {

enum class WkbType : std::uint32_t {
  point = 1,
  line = 2,
  polygon = 3,
  multipoint = 4,
  multiline = 5,
  multipolygon = 6,
  collection = 7,
  multisurface = 12,
  polyhedral_surface = 15,
  tin = 16,
  triangle = 17,
};

class WkbReader {
 public:
  explicit WkbReader(std::string_view bytes) : rest_(bytes) {}

  /// Reads a geometry's header, which governs the numbers after it.
  WkbType start_geometry() {
    constexpr std::uint32_t has_z = 1U << 31U;
    constexpr std::uint32_t has_m = 1U << 30U;
    constexpr std::uint32_t has_srid = 1U << 29U;
    const char order = take(1).front();
    big_endian_ = order == 0;
    const auto word = number<std::uint32_t>();
    const std::uint32_t code = word & (has_srid - 1);
    if ((order != 0 && order != 1) || code >= 4000) {
      throw std::invalid_argument("it is not WKB");
    }
    // ISO adds 1000 for Z and 2000 for M.
    extra_bytes_ = sizeof(double) * std::popcount((word & (has_z | has_m)) | code / 1000);
    if ((word & has_srid) != 0) {
      take(sizeof(std::uint32_t));
      met_srid_ = true;
    }
    return static_cast<WkbType>(code % 1000);
  }

  std::uint32_t count() { return number<std::uint32_t>(); }

  Point point() {
    const Point read{number<double>(), number<double>()};
    take(extra_bytes_);
    return read;
  }

  const Ring& ring() {
    // Reused from zone to zone, as most are too small to be worth an allocation.
    thread_local Ring vertices;
    const std::size_t size = count();
    if (size > 0 && !big_endian_ && extra_bytes_ == 0) {
      const std::string_view bytes = take(size * sizeof(Point));
      vertices.resize(size);
      std::memcpy(static_cast<void*>(vertices.data()), bytes.data(), bytes.size());
      return vertices;
    }
    vertices.clear();
    while (vertices.size() < size) {
      vertices.push_back(point());
    }
    return vertices;
  }

  bool ended() const { return rest_.empty(); }
  bool met_srid() const { return met_srid_; }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) {
      throw std::invalid_argument("its WKB is cut short");
    }
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class T>
  T number() {
    std::array<char, sizeof(T)> bytes;
    std::memcpy(bytes.data(), take(sizeof(T)).data(), sizeof(T));
    if (big_endian_) {
      std::reverse(bytes.begin(), bytes.end());
    }
    return std::bit_cast<T>(bytes);
  }

  std::string_view rest_;
  bool big_endian_ = false;
  bool met_srid_ = false;
  std::size_t extra_bytes_ = 0;
};

void add_polygon_body(WkbReader& reader, ZoneSet& zones) {
  for (std::uint32_t left = reader.count(); left > 0; --left) {
    zones.add_ring(reader.ring());
  }
  zones.end_polygon();
}

/// Reads one geometry, or the head of a collection. Returns how many members follow.
std::uint32_t add_next_geometry(WkbReader& reader, ZoneSet& zones) {
  switch (reader.start_geometry()) {
    case WkbType::point:
      reader.point();
      return 0;
    case WkbType::line:
      reader.ring();
      return 0;
    case WkbType::polygon:
    case WkbType::triangle:
      add_polygon_body(reader, zones);
      return 0;
    case WkbType::multipoint:
    case WkbType::multiline:
    case WkbType::multipolygon:
    case WkbType::collection:
    case WkbType::multisurface:
    case WkbType::polyhedral_surface:
    case WkbType::tin:
      return reader.count();
  }
  throw std::invalid_argument("it is curved or of an unknown type");
}

void append_wkb_header(std::string& bytes, WkbType type, std::uint32_t count) {
  bytes += '\1';
  append_bytes(bytes, type);
  append_bytes(bytes, count);
}

}  // namespace

void add_zone_from_wkb(std::string_view bytes, ZoneSet& zones) {
  WkbReader reader(bytes);
  // Members follow their collection, so a count does for a stack however deep they nest.
  for (std::uint64_t pending = bytes.empty() ? 0 : 1; pending > 0; --pending) {
    pending += add_next_geometry(reader, zones);
  }
  zones.end_zone();
}

void add_zone_from_plain_wkb(std::string_view bytes, ZoneSet& zones) {
  WkbReader reader(bytes);
  const auto require = [](bool plain) {
    if (!plain) {
      throw std::invalid_argument("it is not a plain polygon");
    }
  };
  if (const WkbType type = reader.start_geometry(); type == WkbType::multipolygon) {
    for (std::uint32_t left = reader.count(); left > 0; --left) {
      require(reader.start_geometry() == WkbType::polygon);
      add_polygon_body(reader, zones);
    }
  } else {
    require(type == WkbType::polygon);
    add_polygon_body(reader, zones);
  }
  require(!reader.met_srid() && reader.ended());
  zones.end_zone();
}

std::string zone_as_wkb(const ZoneSet& zones, std::uint32_t zone) {
  std::string bytes;
  if (zones.polygons_of(zone).size() != 1) {
    append_wkb_header(bytes, WkbType::multipolygon, zones.polygons_of(zone).size());
  }
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    append_wkb_header(bytes, WkbType::polygon, zones.rings_of(polygon).size());
    for (const std::uint32_t number : zones.rings_of(polygon)) {
      const std::span<const Point> ring = zones.ring(number);
      append_bytes<std::uint32_t>(bytes, ring.size());
      bytes += bytes_of(ring);
    }
  }
  return bytes;
}

}  // namespace vorojoin
