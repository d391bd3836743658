#include "core/index/leaf_writer.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>

namespace vorojoin {
namespace {

constexpr float unbounded = std::numeric_limits<float>::infinity();

/// An edge, directed so that its lane flips for points to its left, and the band of y where it may.
struct Flip {
  Point from;
  Point to;
  float low = -unbounded;
  float high = unbounded;
  /// The edge counts when the lane does not flip, instead of when it does.
  bool inverted = false;
};

/// The paper's test: the lane flips where the outer generator is the nearer.
Flip convex_flip(Point a, Point b, Convexity convexity) {
  return convexity == Convexity::clockwise ? Flip{a, b} : Flip{b, a};
}

/// The ray crosses a rising edge from its left, within its range of y. For an end east of the cell,
/// counting that end (see edge_reach.hpp) comes to the same as extending the range past it.
Flip crossing_flip(Point a, Point b, const Box& cell, const Frame& frame) {
  const bool rises = a.y < b.y || (a.y == b.y && a.x < b.x);
  Flip flip = rises ? Flip{a, b} : Flip{b, a};
  flip.inverted = flip.from.x > cell.max_x;
  if (!flip.inverted && flip.from.y >= cell.min_y) {
    flip.low = static_cast<float>(frame.local(flip.from).y);
  }
  if (flip.to.x <= cell.max_x && flip.to.y <= cell.max_y) {
    flip.high = static_cast<float>(frame.local(flip.to).y);
  }
  return flip;
}

void store_lane(std::uint32_t* lane, LeafLayout layout, const Line& line, const Flip& flip,
                std::uint32_t edge) {
  store_to(lane + layout.array(LaneArray::normal_x), static_cast<float>(line.normal.x));
  store_to(lane + layout.array(LaneArray::normal_y), static_cast<float>(line.normal.y));
  store_to(lane + layout.array(LaneArray::offset), static_cast<float>(line.offset));
  store_to(lane + layout.array(LaneArray::low), flip.low);
  store_to(lane + layout.array(LaneArray::high), flip.high);
  lane[layout.edges()] = edge;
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

void LeafWriter::write(const Cell& cell, const Linework& linework, Entry cover,
                       std::uint32_t* words) const {
  const LeafLayout layout = layout_of(cell);
  LeafHeader header{.frame = Frame::covering(cell.box, {cell.box.max_x, cell.box.min_y}),
                    .cover = cover};
  std::uint32_t piece = 0;
  for (const Cell::Outline& outline : cell.outlines) {
    const PolygonFacts polygon = facts_[outline.polygon];
    const bool convex = polygon.convexity != Convexity::not_convex;
    bool unflipped_inside = convex || outline.backdrop;
    for (; piece < outline.end; ++piece) {
      for (const std::uint32_t edge : edges_in(cell.pieces[piece], linework)) {
        const Point a = linework.vertices[edge];
        const Point b = linework.vertices[edge + 1];
        const Flip flip = convex ? convex_flip(a, b, polygon.convexity)
                                 : crossing_flip(a, b, cell.box, header.frame);
        // Mirroring again spares the memory for the offsets of a whole layer.
        const Point offset =
            stored_ ? stored_->outer_offsets[edge] : mirror_offset(polygon.inner, a, b);
        const Line line = checked_bisector(polygon.inner, offset, flip.from, flip.to, header.frame);
        unflipped_inside = unflipped_inside != flip.inverted;
        mark(words, header.lanes, &Bank::convex, convex);
        mark(words, header.lanes, &Bank::reversed, flip.from != a);
        store_lane(words + header.lanes++, layout, line, flip, edge);
      }
    }
    mark(words, header.lanes - 1, &Bank::ends, true);
    mark(words, header.lanes - 1, &Bank::unflipped_inside, unflipped_inside);
    words[layout.zones() + header.groups++] = polygon.zone;
  }
  store_to(words, header);
}

}  // namespace vorojoin
