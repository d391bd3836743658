#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/index/box_list.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

struct NumberedBox {
  UnitBox box;
  std::uint32_t number;
};

struct BoxTree {
  /// Its leaves are BoxLists, and its other cells are empty.
  Tree tree;
  /// The numbers of the boxes that overlap too much to be told apart, in order. They are missing
  /// from some of the cells that they reach.
  std::vector<std::uint32_t> crowded;
};

/// Builds in parallel, in memory linear in the boxes.
BoxTree build_box_tree(const Grid& grid, std::span<const NumberedBox> boxes);

}  // namespace vorojoin
