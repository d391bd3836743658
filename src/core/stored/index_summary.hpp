#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/stored/saved_tree.hpp"

namespace vorojoin {

struct InvalidZone {
  std::int64_t fid = 0;
  std::string reason;
};

/// All that a run would have learnt by reading the zones, beside the tiles of their index.
struct IndexSummary {
  /// How the shapes of the file became those of the index.
  struct Treatment {
    enum class Jumps : std::uint8_t { none, not_in_degrees, kept, shortened };
    enum class Invalid : std::uint8_t { none, repaired, left_out };

    Jumps jumps = Jumps::none;
    Invalid invalid = Invalid::none;

    friend bool operator==(const Treatment&, const Treatment&) = default;
  };

  TreeHead head;
  std::uint64_t shapes_hash = 0;
  Treatment treatment;
  /// One for each of the head's zones.
  std::vector<std::int64_t> fids;
  std::vector<InvalidZone> invalid;
  /// What there is to tell about the shapes, without the file's name.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  /// Set where the treatment would differ from the first release's. It is a last byte, if any.
  bool by_rules_of_nesting = false;

  /// Whether it was made from these features, as their file has them.
  bool is_of(const ZoneSet& shapes, const std::vector<std::int64_t>& ids) const;
};

/// Sealed.
std::string encode_summary(const IndexSummary& summary);

/// Absent if it has another layout version. Throws DamagedIndex. `file_bytes` is the size of what
/// holds the zones and the index, and limits the memory that the summary may ask for.
std::optional<IndexSummary> decode_summary(std::string_view sealed, std::uint64_t file_bytes);

}  // namespace vorojoin
