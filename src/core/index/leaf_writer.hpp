#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/convexity.hpp"
#include "core/geometry/generators.hpp"
#include "core/index/cell.hpp"
#include "core/index/leaf.hpp"

namespace vorojoin {

/// Turns the edges of a cell into the lanes of a leaf. Thread-safe.
class LeafWriter {
 public:
  /// `stored` must outlive the writer. If it is null, the generators are computed.
  LeafWriter(const ZoneSet& zones, std::span<const std::uint32_t> chosen,
             const LayerGenerators* stored);

  /// Those of the chosen zones. Cells know a polygon by its place in this list.
  std::span<const std::uint32_t> polygons() const { return polygons_; }

  static std::size_t size_for(const Cell& cell);
  std::uint32_t zone_of(std::uint32_t polygon) const { return facts_[polygon].zone; }

  /// `words` are zero, and have room for the cell's leaf.
  void write(const Grid& grid, Square square, const Cell& cell, const Linework& linework,
             Entry cover, std::uint32_t* words) const;

 private:
  struct PolygonFacts {
    Point inner;
    std::uint32_t zone;
    Convexity convexity;
  };

  const LayerGenerators* stored_;
  std::vector<std::uint32_t> polygons_;
  std::vector<PolygonFacts> facts_;
};

}  // namespace vorojoin
