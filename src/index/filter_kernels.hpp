#pragma once

// The hot path of a look-up, on the widest instruction set that the processor has.

#include <span>
#include <vector>

#include "index/leaf.hpp"
#include "index/tree.hpp"

namespace vorojoin {

/// Answers each point by the Voronoi comparison alone. A decided answer holds for every position
/// within `margin` of the point on both axes, and none of those is on a boundary. Other points get
/// Answer::undecided. Points that are not finite get no zone.
void filter_points(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers);

/// For a point in the leaf's cell, appends a match for each of its polygons that holds the point.
/// Appends nothing and returns false if a lane is too close to call.
bool filter_leaf(const Leaf& leaf, Point point, std::vector<Match>& matches);

}  // namespace vorojoin
