#pragma once

// The hot path of a look-up, on the widest instruction set that the processor has.

#include <span>

#include "core/index/leaf.hpp"
#include "core/index/ring_index.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

/// Answers each point by the Voronoi comparison alone. A decided answer holds for every position
/// within `margin` of the point on both axes, and none of those is on a boundary. Other points get
/// Answer::undecided. Points that are not finite get no zone.
void filter_points(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers);

/// The same for zones that are kept whole, which it adds to the answers for the others.
void filter_rings(const RingIndex& index, std::span<const double> x, std::span<const double> y,
                  double margin, std::span<Answer> answers);

/// Tests every lane of a leaf against a place in its cell. `results` has an entry for each bank.
void filter_leaf(const Leaf& leaf, LeafPlace place, std::span<BankResult> results);

}  // namespace vorojoin
