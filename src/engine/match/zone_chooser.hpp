#pragma once

#include <cstdint>
#include <mutex>
#include <optional>

#include "engine/match/scene.hpp"
#include "engine/nearest/edge_tree.hpp"

namespace vorojoin {

enum class MatchRule : std::uint8_t { first, all };

/// The options --predicate, --match, --nearest and --strict.
struct MatchRules {
  Predicate predicate = Predicate::intersects;
  MatchRule match = MatchRule::first;
  /// In metres.
  std::optional<double> nearest;
  bool strict = false;
};

/// Gives points their zones by the rules. Thread-safe.
class ZoneChooser {
 public:
  /// Throws Error if the rules ask for distances and the zones' system has none.
  ZoneChooser(const Scene& scene, const MatchRules& rules);

  BatchAnswers assign(const Coordinates& points);

  /// Calls `visit` with each zone that a row counts for, in layer order.
  template <class Visit>
  void for_each_zone(const Coordinates& points, std::uint32_t row, Answer answer, Visit visit) {
    if (answer.several() && rules_.match == MatchRule::all) {
      for (const Match match : source_locators_.local().matches(points.at(row), rules_.predicate)) {
        visit(match.zone);
      }
    } else if (answer.found()) {
      visit(answer.zone());
    }
  }

 private:
  void add_nearest(const Coordinates& points, BatchAnswers& result);
  std::optional<NearestZone> nearest_to(FilePoint point);
  Ground& local_ground();

  MatchRules rules_;
  SourceLocators& source_locators_;
  /// Only for --nearest: with a stored index, the shapes are otherwise never read.
  std::optional<EdgeTree> edges_;
  std::mutex mutex_;
  std::optional<Ground> ground_;
  tbb::enumerable_thread_specific<std::unique_ptr<Ground>> grounds_;
};

}  // namespace vorojoin
