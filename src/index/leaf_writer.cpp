#include "index/leaf_writer.hpp"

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
/// counting that end (see Backdrop in cell.hpp) comes to the same as extending the range past it.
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

/// The Voronoi comparison for an edge, or a line that decides nothing if the generators do not
/// reproduce the edge as closely as lane_tolerance assumes.
Line checked_bisector(Point inner, Point outer_offset, const Flip& flip, const Frame& frame) {
  const EdgeLine edge(flip.from, flip.to, frame);
  Line line = bisector(inner, outer_offset, frame);
  if (line.normal.x * edge.line.normal.x + line.normal.y * edge.line.normal.y < 0) {
    line = line.reversed();
  }
  return edge.error_of(line) <= float_roundoff ? line : Line{};
}

void note_in_masks(LeafHeader& header, LeafGroup group) {
  const auto last_lane = static_cast<LaneMask>(1U << (group.end() - 1));
  header.ends |= last_lane;
  header.convex |= group.has(LeafGroup::convex) ? last_lane : 0;
  header.unflipped_inside |= group.has(LeafGroup::unflipped_inside) ? last_lane : 0;
}

}  // namespace

LeafWriter::LeafWriter(const ZoneSet& zones, const LayerGenerators& generators)
    : zones_(zones), generators_(generators), polygons_(zones.polygon_count()) {
  tbb::parallel_for(std::uint32_t{0}, zones.zone_count(), [&](std::uint32_t zone) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      polygons_[polygon] = {zone, convexity(zones, polygon)};
    }
  });
}

void LeafWriter::write(const Cell& cell, Entry cover, std::uint32_t* words) const {
  const LeafLayout layout = layout_of(cell);
  LeafHeader header{.frame = Frame::covering(cell.box, {cell.box.max_x, cell.box.min_y}),
                    .lanes = static_cast<std::uint32_t>(layout.lanes),
                    .cover = cover};
  std::uint32_t lane = 0;
  const auto set = [&](LaneArray array, double value) {
    store_to(words + layout.array(array) + lane, static_cast<float>(value));
  };

  for (const Cell::Outline& outline : cell.outlines) {
    const PolygonFacts polygon = polygons_[outline.polygon];
    const bool convex = polygon.convexity != Convexity::not_convex;
    bool unflipped_inside = convex || outline.backdrop;
    for (; lane < outline.end; ++lane) {
      const std::uint32_t edge = cell.edges[lane].number;
      const Point a = zones_.vertices()[edge];
      const Point b = zones_.vertices()[edge + 1];
      const Flip flip = convex ? convex_flip(a, b, polygon.convexity)
                               : crossing_flip(a, b, cell.box, header.frame);
      const Line line = checked_bisector(generators_.inner[outline.polygon],
                                         generators_.outer_offsets[edge], flip, header.frame);
      unflipped_inside = unflipped_inside != flip.inverted;
      set(LaneArray::normal_x, line.normal.x);
      set(LaneArray::normal_y, line.normal.y);
      set(LaneArray::offset, line.offset);
      set(LaneArray::low, flip.low);
      set(LaneArray::high, flip.high);
      words[layout.edges() + lane] = edge;
    }
    const LeafGroup group{polygon.zone, outline.end << LeafGroup::flag_bits |
                                            (convex ? LeafGroup::convex : 0U) |
                                            (unflipped_inside ? LeafGroup::unflipped_inside : 0U) |
                                            (outline.backdrop ? LeafGroup::backdrop : 0U)};
    store_to(words + layout.group(header.groups++), group);
    if (layout.lanes <= lanes_per_mask) {
      note_in_masks(header, group);
    }
  }
  store_to(words, header);
}

}  // namespace vorojoin
