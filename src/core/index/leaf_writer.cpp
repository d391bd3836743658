#include "core/index/leaf_writer.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>

#include <stdexcept>

#include "core/index/lane.hpp"

namespace vorojoin {
namespace {

/// Whether the edge's lane flips to its right. In a convex polygon it flips where the outer
/// generator is the nearer, which is the paper's test, and in any other to the west.
bool is_reversed(Point a, Point b, Convexity convexity) {
  return convexity == Convexity::not_convex ? a.y > b.y || (a.y == b.y && a.x > b.x)
                                            : convexity == Convexity::counterclockwise;
}

/// Sets a lane's bit in one of the masks of its bank.
void mark(std::uint32_t* leaf, std::uint32_t lane, std::uint16_t Bank::*mask, bool value) {
  std::uint32_t* const words = leaf + LeafLayout::bank(lane / lanes_per_bank);
  auto bank = load_from<Bank>(words);
  bank.*mask |= static_cast<unsigned>(value) << lane % lanes_per_bank;
  store_to(words, bank);
}

}  // namespace

LeafWriter::LeafWriter(const ZoneSet& zones, std::span<const std::uint32_t> chosen,
                       const LayerGenerators* stored)
    : stored_(stored) {
  for (const std::uint32_t zone : chosen) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      polygons_.push_back(polygon);
      facts_.push_back({.zone = zone});
    }
  }
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, polygons_.size()), [&](const auto& range) {
    std::vector<Point> offsets;
    for (std::size_t i = range.begin(); i < range.end(); ++i) {
      const std::uint32_t polygon = polygons_[i];
      facts_[i].convexity = convexity(zones, polygon);
      offsets.resize(stored ? 0 : zones.polygon_vertices(polygon).size());
      facts_[i].inner = stored ? stored->inner[polygon] : place_generators(zones, polygon, offsets);
    }
  });
}

std::size_t LeafWriter::size_for(const Cell& cell) {
  if (cell.edge_count > LeafHeader::most_lanes) {
    throw std::length_error("an index holds fewer than 2^27 edges that meet in one place");
  }
  return LeafLayout{cell.edge_count}.size(cell.outlines.size());
}

void LeafWriter::write(const Grid& grid, Square square, const Cell& cell, const Linework& linework,
                       Entry cover, std::uint32_t* words) const {
  const LeafLayout layout{cell.edge_count};
  const LaneMaker maker(grid, square);
  std::uint32_t* zones = words + layout.zones();
  std::uint32_t* const edges = words + layout.edges(cell.outlines.size());
  std::uint32_t lanes = 0;
  std::uint32_t piece = 0;
  for (const Cell::Outline& outline : cell.outlines) {
    const PolygonFacts polygon = facts_[outline.polygon];
    const bool convex = polygon.convexity != Convexity::not_convex;
    bool unflipped_inside = convex || outline.backdrop;
    for (; piece < outline.end; ++piece) {
      for (const std::uint32_t edge : edges_in(cell.pieces[piece], linework)) {
        const Point a = linework.vertices[edge];
        const Point b = linework.vertices[edge + 1];
        const bool reversed = is_reversed(a, b, polygon.convexity);
        const Point from = reversed ? b : a;
        const Point to = reversed ? a : b;
        // Mirroring again spares the memory for the offsets of a whole layer.
        const Point offset =
            stored_ ? stored_->outer_offsets[edge] : mirror_offset(polygon.inner, a, b);
        const Line line = checked_bisector(polygon.inner, offset, from, to, maker.frame());
        layout.store(convex ? LaneMaker::convex_lane(line) : maker.crossing_lane(line, from, to),
                     lanes, words);
        // An edge that starts east of the cell counts when its lane does not flip.
        unflipped_inside = unflipped_inside != (!convex && from.x > cell.box.max_x);
        mark(words, lanes, &Bank::convex, convex);
        mark(words, lanes, &Bank::reversed, reversed);
        edges[lanes++] = edge;
      }
    }
    mark(words, lanes - 1, &Bank::ends, true);
    mark(words, lanes - 1, &Bank::unflipped_inside, unflipped_inside);
    *zones++ = polygon.zone;
  }
  store_to(words, LeafHeader{static_cast<std::uint32_t>(square.shift), lanes, cover});
}

}  // namespace vorojoin
