#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// CRC-64/XZ, going on from the CRC of earlier bytes.
std::uint64_t crc64_of(std::string_view bytes, std::uint64_t earlier = 0);

/// Appends the CRC-32 of the bytes, as zlib computes it when it starts from `seed`.
void seal(std::string& bytes, std::uint32_t seed = 0);
/// The bytes as they were before seal; absent if the checksum is wrong.
std::optional<std::string_view> unsealed(std::string_view bytes, std::uint32_t seed = 0);

/// Of a zone's rings and coordinates, as docs/format.md defines it.
std::uint64_t geometry_hash(const ZoneSet& zones, std::uint32_t zone);
/// Of every zone's geometry, in order.
std::uint64_t hash_of_all(const ZoneSet& zones);

}  // namespace vorojoin
