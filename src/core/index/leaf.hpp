#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/index/leaf_lane.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

/// Lanes are tested, and their results combined, this many at a time.
inline constexpr std::uint32_t lanes_per_bank = 16;

struct LeafHeader {
  static constexpr std::size_t most_lanes = (1U << 27U) - 1;

  /// Its cell is 2^shift units wide.
  std::uint32_t shift : 5;
  std::uint32_t lanes : 27;
  /// The zones that cover the whole cell.
  Entry cover;
};

/// How the lanes of a bank form groups, one for each polygon. A bit per lane. A group may run on
/// into the next bank.
struct Bank {
  /// The last lane of each group.
  std::uint16_t ends = 0;
  /// The lanes of convex polygons, where any flip puts the point outside. In other polygons each
  /// flip changes its side.
  std::uint16_t convex = 0;
  /// The last lane of each group that holds the point when none of its lanes flips.
  std::uint16_t unflipped_inside = 0;
  /// The lanes that flip to the right of their edge as the ring runs, and not to its left.
  std::uint16_t reversed = 0;

  /// The last lane of each group that holds the point. `open` says whether the unfinished group of
  /// the bank before has flipped, and is set to say the same of this one.
  ///
  /// Take a convex polygon in lanes 0 to 2 and another in lanes 3 to 6, which the point leaves by
  /// flipping lane 1 and enters by flipping lane 4. Lane 0 is on the right:
  ///
  ///     lane              6543 210
  ///     ends              1000 100
  ///     convex            0000 111
  ///     unflipped_inside  0000 100
  ///     flips             0010 010
  ///     within            0111 011  All lanes but the ends.
  ///     any               1... 1..  Adding `within` carries a flip up to its group's end.
  ///     running           0001 110  The parity of all flips up to each lane, across groups.
  ///     odd               1... 1..  That, less the parity at the end before, carried up likewise.
  ///     flipped           1... 1..  `any` for the convex group, and `odd` for the other.
  ///     result            1000 000  The convex group lost the point, and the other gained it.
  std::uint32_t groups_inside(std::uint32_t flips, std::uint32_t& open) const {
    constexpr std::uint32_t last = lanes_per_bank - 1;
    assert(open <= 1);
    flips = (flips ^ open) | (open & convex);
    // Adding the lanes that are not ends carries a bit up to the end of its group, in all at once.
    const std::uint32_t within = ~std::uint32_t{ends} & ((1U << last) - 1);
    const std::uint32_t any = ((flips & within) + within) | flips;
    std::uint32_t running = flips ^ flips << 1U;
    running ^= running << 2U;
    running ^= running << 4U;
    running ^= running << 8U;
    const std::uint32_t odd = running ^ (((running & ends) << 1U) + within);
    const std::uint32_t flipped = (any & convex) | (odd & ~std::uint32_t{convex});
    open = (flipped & ~std::uint32_t{ends}) >> last & 1U;
    return (flipped ^ unflipped_inside) & ends;
  }
};

/// What the filter found in a bank: bits 0 to 15 are the lanes that flip, and bits 16 to 31 those
/// that are too close to call.
using BankResult = std::uint32_t;

/// The arrays of a leaf, one for each member of LeafLane.
enum class LaneArray : std::uint32_t { normal_x, normal_y, offset, low, high, count };

/// Where the parts of a leaf are, in words from its start. What the filter reads comes first.
struct LeafLayout {
  std::size_t lanes;

  std::size_t banks() const { return (lanes + lanes_per_bank - 1) / lanes_per_bank; }
  static std::size_t bank(std::size_t number) {
    return words_of<LeafHeader> + number * words_of<Bank>;
  }
  /// In halves of a word.
  std::size_t array(LaneArray which) const {
    return 2 * bank(banks()) + static_cast<std::size_t>(which) * lanes;
  }
  std::size_t zones() const { return (array(LaneArray::count) + 1) / 2; }
  std::size_t edges(std::size_t groups) const { return zones() + groups; }
  std::size_t size(std::size_t groups) const { return edges(groups) + lanes; }

  void store(const LeafLane& lane, std::size_t number, std::uint32_t* leaf) const;
};

/// Reads a cell that edges touch: a lane per edge, in groups by polygon, in layer order.
class Leaf {
 public:
  explicit Leaf(const std::uint32_t* words) : words_(words) {}

  LeafHeader header() const { return load_from<LeafHeader>(words_); }
  LeafLayout layout() const { return {header().lanes}; }
  std::size_t groups() const;
  Bank bank(std::size_t number) const { return load_from<Bank>(words_ + LeafLayout::bank(number)); }
  /// For vector loads, which may alias words.
  const std::int16_t* halves() const { return reinterpret_cast<const std::int16_t*>(words_); }
  std::uint32_t zone(std::size_t group) const { return words_[layout().zones() + group]; }

  /// Appends a match for each polygon that holds or touches the point, given the filter's result
  /// for each bank and the east side of the cell.
  void add_matches(Point point, double east, std::span<const BankResult> results,
                   std::span<const Point> vertices, std::vector<Match>& matches) const;

 private:
  const std::uint32_t* words_;
};

}  // namespace vorojoin
