#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/box.hpp"
#include "core/geometry/zone_set.hpp"

namespace vorojoin {

/// A few edges that follow each other in a ring. They go down the tree as one until a border of a
/// cell reaches their box.
struct Run {
  Box box;
  std::uint32_t first_edge;
  std::uint32_t edges;
};

/// The vertices of a layer, and its edges in runs. Edges of no length are left out.
struct Linework {
  std::span<const Point> vertices;
  std::vector<Run> runs;
};

/// What the builder knows of a cell on its way down.
struct Cell {
  /// An edge or a run.
  struct Piece {
    std::uint32_t number : 31;
    bool is_run : 1;
    /// How many lanes it may pay for. An edge that is cut shares this among its cells.
    float allowance;
  };

  struct Outline {
    std::uint32_t polygon;
    /// Its pieces start where those of the outline before end.
    std::uint32_t end;
    /// See edge_reach.hpp.
    bool backdrop;
  };

  Box box;
  /// What touches the closed box, and the polygons it belongs to, in layer order.
  std::vector<Piece> pieces;
  std::vector<Outline> outlines;
  std::size_t edge_count = 0;
  /// The polygons that cover this cell and did not cover the one it was cut from.
  std::vector<std::uint32_t> covering;

  /// The cell for a box that contains all these polygons, which it numbers from 0. Fills
  /// `linework`.
  static Cell around(const ZoneSet& zones, std::span<const std::uint32_t> polygons, const Box& box,
                     float allowance, Linework& linework);

  /// Fills the quarters, whose boxes are set: in the order of Square::quarter, and empty for one
  /// that is off the grid. Exact.
  void split(const Linework& linework, std::array<Cell, 4>& quarters) const;
};

inline IndexRange edges_in(Cell::Piece piece, const Linework& linework) {
  if (!piece.is_run) {
    return {piece.number, piece.number + 1U};
  }
  const Run& run = linework.runs[piece.number];
  return {run.first_edge, run.first_edge + run.edges};
}

}  // namespace vorojoin
