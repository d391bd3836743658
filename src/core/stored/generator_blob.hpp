#pragma once

// The value of the column `generators` for one zone. docs/format.md defines it.

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/generators.hpp"

namespace vorojoin {

inline constexpr std::string_view generator_column_name = "generators";
inline constexpr std::string_view generator_extension_name = "vorojoin_generators";

/// Whether a value starts as ours do, in any version: as bytes, or in the hexadecimal or Base64
/// that formats without BLOBs make of them.
bool looks_like_generators(std::string_view value);

std::string encode_generators(const ZoneSet& zones, std::uint32_t zone,
                              const LayerGenerators& generators, bool valid);

enum class BlobState : std::uint8_t { current, missing, changed, damaged, newer };
inline constexpr std::array<std::string_view, 5> blob_state_names{"current", "missing", "changed",
                                                                  "damaged", "newer"};

/// How many zones' values are in each state.
struct BlobCounts {
  std::array<std::uint64_t, blob_state_names.size()> by_state{};

  std::uint64_t current() const { return by_state[static_cast<int>(BlobState::current)]; }
  std::uint64_t not_current() const;
};

struct DecodedGenerators {
  /// Complete: those of a zone whose value is not current have been computed.
  LayerGenerators generators;
  /// By zone: 1 if its value is current and says that it is valid.
  std::vector<std::uint8_t> known_valid;
  BlobCounts counts;
};

/// `value_of` gives a zone's value, empty for NULL, and is called from several threads.
DecodedGenerators decode_generators(const ZoneSet& zones,
                                    const std::function<std::string_view(std::uint32_t)>& value_of);

}  // namespace vorojoin
