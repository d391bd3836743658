#include "core/stored/checksums.hpp"

#include <isa-l/crc.h>
#include <isa-l/crc64.h>
#include <oneapi/tbb/parallel_for.h>

#include <vector>

#include "core/geometry/bytes.hpp"

namespace vorojoin {
namespace {

const unsigned char* unsigned_data(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

std::uint32_t crc32_of(std::string_view bytes, std::uint32_t seed) {
  return crc32_gzip_refl(seed, unsigned_data(bytes), bytes.size());
}

}  // namespace

std::uint64_t crc64_of(std::string_view bytes, std::uint64_t earlier) {
  return crc64_ecma_refl(earlier, unsigned_data(bytes), bytes.size());
}

void seal(std::string& bytes, std::uint32_t seed) { append_bytes(bytes, crc32_of(bytes, seed)); }

std::optional<std::string_view> unsealed(std::string_view bytes, std::uint32_t seed) {
  if (bytes.size() < sizeof(std::uint32_t)) {
    return std::nullopt;
  }
  const std::string_view content = bytes.substr(0, bytes.size() - sizeof(std::uint32_t));
  bytes.remove_prefix(content.size());
  return pop_bytes<std::uint32_t>(bytes) == crc32_of(content, seed) ? std::optional(content)
                                                                    : std::nullopt;
}

std::uint64_t geometry_hash(const ZoneSet& zones, std::uint32_t zone) {
  // A call costs as much as a few hundred bytes do, so short rings are gathered.
  constexpr std::size_t long_ring = 256;
  thread_local std::string gathered;
  gathered.clear();
  std::uint64_t hash = 0;
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    append_bytes(gathered, zones.rings_of(polygon).size());
    for (const std::uint32_t ring : zones.rings_of(polygon)) {
      append_bytes(gathered, static_cast<std::uint32_t>(zones.ring(ring).size()));
      if (zones.ring(ring).size() < long_ring) {
        gathered += bytes_of(zones.ring(ring));
      } else {
        hash = crc64_of(bytes_of(zones.ring(ring)), crc64_of(gathered, hash));
        gathered.clear();
      }
    }
  }
  return crc64_of(gathered, hash);
}

std::uint64_t hash_of_all(const ZoneSet& zones) {
  std::vector<std::uint64_t> hashes(zones.zone_count());
  tbb::parallel_for(std::uint32_t{0}, zones.zone_count(),
                    [&](std::uint32_t zone) { hashes[zone] = geometry_hash(zones, zone); });
  // CRCs are linear: were both levels the same CRC, changes to two zones could cancel exactly.
  const std::string_view bytes = bytes_of<std::uint64_t>(hashes);
  return crc64_jones_refl(0, unsigned_data(bytes), bytes.size());
}

}  // namespace vorojoin
