#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "geometry/frame.hpp"
#include "index/tree.hpp"

namespace vorojoin {

/// The most by which rounding to a float changes a number, relative to that number.
inline constexpr float float_roundoff = std::numeric_limits<float>::epsilon() / 2;

/// A lane decides when its value is further than this from zero. In the leaf's frame |u| <= 1, and
/// |offset| <= 1 because the edge touches the cell. In units of float_roundoff the error is at most
/// 1 for the bisector against the edge (checked as the leaf is written), 3 for rounding the normal,
/// the offset and u to float, 1 for the products and 2 for each of two sums. One more covers
/// second-order terms and underflow.
inline constexpr float lane_tolerance = 10 * float_roundoff;

/// One bit per lane.
using LaneMask = std::uint16_t;
inline constexpr std::uint32_t lanes_per_mask = 16;

struct LeafHeader {
  /// Its origin is the cell's south-east corner.
  Frame frame;
  std::uint32_t lanes = 0;
  std::uint32_t groups = 0;
  /// The zones that cover the whole cell.
  Entry cover;
  /// Only when one mask holds all lanes: the last lane of each group, of each convex group and of
  /// each group that is inside when no lane flips.
  LaneMask ends = 0;
  LaneMask convex = 0;
  LaneMask unflipped_inside = 0;
  LaneMask unused[3] = {};
};

/// The lanes of one polygon. They start where those of the group before end.
struct LeafGroup {
  enum Flag : std::uint32_t {
    /// Any flip puts the point outside. Otherwise each flip changes its side.
    convex = 1,
    unflipped_inside = 2,
    /// See Backdrop in cell.hpp.
    backdrop = 4,
  };
  static constexpr int flag_bits = 3;

  std::uint32_t zone = 0;
  std::uint32_t end_and_flags = 0;

  std::uint32_t end() const { return end_and_flags >> flag_bits; }
  bool has(Flag flag) const { return (end_and_flags & flag) != 0; }
};

/// The arrays of a leaf that hold a float per lane. A lane flips for the point u when
/// normal . u > offset and low <= u.y < high.
enum class LaneArray : std::uint32_t { normal_x, normal_y, offset, low, high, count };

/// Where the parts of a leaf are, in words from its start. What the filter reads comes first.
struct LeafLayout {
  std::size_t lanes;
  std::size_t groups;

  std::size_t array(LaneArray which) const {
    return words_of<LeafHeader> + static_cast<std::size_t>(which) * lanes;
  }
  std::size_t group(std::size_t number) const {
    return array(LaneArray::count) + number * words_of<LeafGroup>;
  }
  std::size_t edges() const { return group(groups); }
  std::size_t size() const { return edges() + lanes; }
};

/// Reads a cell that edges touch: a lane per edge, in groups by polygon, in layer order.
class Leaf {
 public:
  explicit Leaf(const std::uint32_t* words)
      : words_(words), header_(load_from<LeafHeader>(words)) {}

  const LeafHeader& header() const { return header_; }
  LeafLayout layout() const { return {header_.lanes, header_.groups}; }
  const std::uint32_t* array(LaneArray which) const { return words_ + layout().array(which); }
  LeafGroup group(std::size_t number) const {
    return load_from<LeafGroup>(words_ + layout().group(number));
  }
  std::uint32_t edge(std::size_t lane) const { return words_[layout().edges() + lane]; }
  std::size_t mask_count() const { return (header_.lanes + lanes_per_mask - 1) / lanes_per_mask; }

  /// The answer for a point that flips these lanes, given the one for the cover.
  Answer answer(std::span<const LaneMask> flips, Answer covered) const;
  /// Appends a match for each polygon that holds a point that flips these lanes.
  void add_matches(std::span<const LaneMask> flips, std::vector<Match>& matches) const;
  /// Appends a match for each polygon that holds or touches the point, by exact arithmetic.
  void add_exact_matches(Point point, std::span<const Point> vertices,
                         std::vector<Match>& matches) const;

 private:
  const std::uint32_t* words_;
  LeafHeader header_;
};

/// For a leaf whose lanes fit one mask: the last lane of each group that holds the point. Adding
/// ~ends carries a bit up to the end of its group, which serves all groups at once.
inline std::uint32_t groups_inside(const LeafHeader& leaf, std::uint32_t flips) {
  const std::uint32_t ends = leaf.ends;
  const std::uint32_t any = ((flips & ~ends) + (~ends & 0xFFFFU)) | flips;
  std::uint32_t running = flips ^ flips << 1U;
  running ^= running << 2U;
  running ^= running << 4U;
  running ^= running << 8U;
  const std::uint32_t odd = running ^ (((running & ends) << 1U) + (~ends & 0xFFFFU));
  return (((any & leaf.convex) | (odd & ~std::uint32_t{leaf.convex})) ^ leaf.unflipped_inside) &
         ends;
}

}  // namespace vorojoin
