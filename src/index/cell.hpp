#pragma once

// Backdrop: how a cell decides a polygon from the few edges that touch it.
//
// A point q is inside when an odd number of edges cross its ray to the east. Let each edge also
// count those of its two ends that lie east of the cell and no higher than q. Every vertex ends two
// edges, so the parity of the total stays the same. But now an edge that does not touch the cell
// counts the same for every q in it. The parity of all those edges is the cell's backdrop.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "geometry/box.hpp"
#include "geometry/zone_set.hpp"

namespace vorojoin {

/// Whether just one end of the edge lies beyond `east` and no higher than `y`.
inline bool ends_beyond(Point a, Point b, double east, double y) {
  return (a.x > east && a.y <= y) != (b.x > east && b.y <= y);
}

/// What the builder knows of a cell on its way down.
struct Cell {
  struct Edge {
    std::uint32_t number;
    /// How many lanes this piece of the edge may pay for. Pieces share what the whole had.
    float allowance;
  };

  struct Outline {
    std::uint32_t polygon;
    /// Its edges start where those of the outline before end.
    std::uint32_t end;
    bool backdrop;
  };

  Box box;
  /// The edges that touch the closed box, and the polygons they belong to, in layer order.
  std::vector<Edge> edges;
  std::vector<Outline> outlines;
  /// The polygons that cover this cell and did not cover the one it was cut from.
  std::vector<std::uint32_t> covering;

  /// The cell for a box that contains all zones.
  static Cell around(const ZoneSet& zones, const Box& box, float allowance);

  /// Fills the quarters, whose boxes are set: in the order of Square::quarter, and empty for one
  /// that is off the grid. Exact.
  void split(std::span<const Point> vertices, std::array<Cell, 4>& quarters) const;
};

}  // namespace vorojoin
