#pragma once

#include <optional>
#include <vector>

#include "core/geometry/generators.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

/// Finds small zones by their boxes and tests them whole. It is far quicker to build than a tree of
/// their edges, and slower to ask.
struct RingIndex {
  /// Its leaves are BoxLists, whose numbers are addresses in `rings`.
  Tree boxes;
  /// WholeRings. That of a zone which proved too crowded is left unwritten.
  Words rings;

  /// Takes the zones that are one short ring and do not overlap many others. `others` is set to the
  /// rest, in layer order. Absent if it takes none.
  static std::optional<RingIndex> build(const ZoneSet& zones, const LayerGenerators* stored,
                                        const Grid& units, std::vector<std::uint32_t>& others);

  /// Appends each of its zones that holds or touches the point. Exact.
  void add_matches(Point point, const ZoneSet& zones, std::vector<Match>& matches) const;
};

}  // namespace vorojoin
