#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/geometry/zone_set.hpp"
#include "engine/nearest/edge_run.hpp"
#include "engine/nearest/ground.hpp"

namespace vorojoin {

struct NearestZone {
  std::uint32_t zone;
  double metres;
};

/// Finds the boundary that is nearest on the ground. The tree grows only where it is searched, so
/// zones that no search comes near cost next to nothing. Any number of threads may search at once.
class EdgeTree {
 public:
  /// Distances that differ by no more than this many metres are a tie, which the first zone wins.
  static constexpr double tie = 1e-4;

  /// The zones must outlive the tree.
  explicit EdgeTree(const ZoneSet& zones);
  ~EdgeTree();
  EdgeTree(const EdgeTree&) = delete;
  EdgeTree& operator=(const EdgeTree&) = delete;

  /// Absent if no boundary is within `metres`. `ground` lies beneath the zones' system.
  std::optional<NearestZone> nearest(Point position, double metres, Ground& ground) const;

 private:
  struct Node;

  void grow(Node& node, Ground& ground) const;

  const ZoneSet& zones_;
  /// Each node reorders its own part when it grows.
  mutable std::vector<EdgeRun> runs_;
  std::unique_ptr<Node> root_;
};

}  // namespace vorojoin
