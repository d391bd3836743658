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
  /// Both must outlive the writer.
  LeafWriter(const ZoneSet& zones, const LayerGenerators& generators);

  static LeafLayout layout_of(const Cell& cell) {
    return {cell.edges.size(), cell.outlines.size()};
  }
  std::uint32_t zone_of(std::uint32_t polygon) const { return polygons_[polygon].zone; }

  /// `words` has room for the cell's layout.
  void write(const Cell& cell, Entry cover, std::uint32_t* words) const;

 private:
  struct PolygonFacts {
    std::uint32_t zone;
    Convexity convexity;
  };

  const ZoneSet& zones_;
  const LayerGenerators& generators_;
  std::vector<PolygonFacts> polygons_;
};

}  // namespace vorojoin
