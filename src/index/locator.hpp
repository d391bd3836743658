#pragma once

#include <span>
#include <vector>

#include "geometry/zone_set.hpp"
#include "index/builder.hpp"
#include "index/tree.hpp"

namespace vorojoin {

/// The zones of a layer with their index. It never changes, so any number of threads may ask.
class Locator {
 public:
  Locator(ZoneSet zones, const LayerGenerators& generators, const Resolution& resolution);
  /// For a tree that was built over these zones before.
  Locator(ZoneSet zones, Tree tree) : zones_(std::move(zones)), tree_(std::move(tree)) {}

  const ZoneSet& zones() const { return zones_; }
  const Tree& tree() const { return tree_; }
  const Box& bounds() const { return tree_.grid.bounds; }

  /// Answers every point. Returns how many needed exact arithmetic.
  std::size_t locate(std::span<const double> x, std::span<const double> y, Predicate predicate,
                     std::span<Answer> answers) const;

  /// For points known only to within `margin` on each axis: answers those for which that cannot
  /// matter, and leaves the rest undecided.
  void locate_roughly(std::span<const double> x, std::span<const double> y, double margin,
                      Predicate predicate, std::span<Answer> answers) const;

  /// Appends every zone that holds or touches the point, in no order and once for each polygon.
  /// Returns whether that needed exact arithmetic.
  bool add_matches(Point point, std::vector<Match>& matches) const;

 private:
  Entry cell_of(Point point) const;
  void add_cover(Entry cover, std::vector<Match>& matches) const;

  ZoneSet zones_;
  Tree tree_;
};

/// Leaves one match for each zone, in layer order, and only those that satisfy the predicate.
void select_matches(std::vector<Match>& matches, Predicate predicate);

/// Of selected matches: an interior one beats a boundary one, then the earliest wins.
Answer first_of(std::span<const Match> matches);

}  // namespace vorojoin
