#pragma once

#include <cstdint>
#include <vector>

#include "geometry/convexity.hpp"
#include "geometry/generators.hpp"
#include "index/cell.hpp"
#include "index/leaf.hpp"

namespace vorojoin {

/// Turns the edges of a cell into the lanes of a leaf. Thread-safe.
class LeafWriter {
 public:
  /// The generators must outlive the writer.
  LeafWriter(const ZoneSet& zones, const LayerGenerators& generators);

  static LeafLayout layout_of(const Cell& cell) { return {cell.edge_count, cell.outlines.size()}; }
  std::uint32_t zone_of(std::uint32_t polygon) const { return polygons_[polygon].zone; }

  /// `words` are zero, and have room for the cell's layout.
  void write(const Cell& cell, const Linework& linework, Entry cover, std::uint32_t* words) const;

 private:
  struct PolygonFacts {
    std::uint32_t zone;
    Convexity convexity;
  };

  const LayerGenerators& generators_;
  std::vector<PolygonFacts> polygons_;
};

}  // namespace vorojoin
