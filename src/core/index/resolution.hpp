#pragma once

#include <cstdint>
#include <optional>

#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// How finely to divide. It changes speed and memory, never an answer.
struct Resolution {
  double root_cells = 0;
  /// A cell with more edges than this is divided.
  std::size_t leaf_edges = 0;
  /// The lanes that each edge pays for. Where dividing does not separate edges (many at one vertex,
  /// stacked zones, long slivers), it stops when they are spent, which keeps memory linear.
  float lanes_per_edge = 0;
  /// Small zones go to a RingIndex, and not into the tree. Such an index cannot be saved.
  bool keeps_rings_whole = false;

  /// Spends on the index what that many look-ups repay; as for very many when absent.
  static Resolution suited_to(const ZoneSet& zones, std::optional<std::uint64_t> points);
};

}  // namespace vorojoin
