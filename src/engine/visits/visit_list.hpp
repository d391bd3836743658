#pragma once

#include <deque>

#include "core/table/paths.hpp"
#include "engine/visits/track_tracer.hpp"

namespace vorojoin {

struct Visit {
  std::uint32_t track;
  std::uint32_t zone;
  TrackMark entered;
  TrackMark exited;

  std::int64_t duration() const { return exited.time - entered.time; }
};

/// In output order.
struct FinishedVisits {
  std::vector<Visit> visits;
  /// One for each. They are empty unless lines are drawn.
  Paths paths;
};

/// Makes visits of what happens along the tracks, and applies --bridge and --min-duration.
class VisitList {
 public:
  /// With `wraps`, lines are in degrees and go on past 180 rather than jump.
  VisitList(const VisitRules& rules, std::size_t zones, bool wraps)
      : rules_(rules), wraps_(wraps), latest_(zones) {}

  /// In order. Gives the visits that nothing later can change; with `ends`, all that are left.
  FinishedVisits add(const Trace& trace, bool ends);

 private:
  struct Pending {
    Visit visit;
    bool is_open = true;
  };

  /// Null if it is finished, or was taken in by a bridge.
  Pending* latest_in(std::uint32_t zone);
  void enter(std::uint32_t zone, const TrackMark& mark);
  /// Those that a visit which starts at `now` or later cannot extend.
  void finish_before(std::int64_t now, FinishedVisits& finished);
  void add_path(const Visit& visit, Paths& paths);

  const VisitRules& rules_;
  bool wraps_;
  std::uint32_t track_ = 0;
  TrackMark origin_;
  /// In order of entry.
  std::deque<Pending> pending_;
  std::uint64_t finished_count_ = 0;
  /// For each zone, the number of its last visit among all that were pending.
  std::vector<std::uint64_t> latest_;
  /// The last ones, as far back as pending visits reach.
  std::deque<Point> vertices_;
  std::int64_t vertices_dropped_ = 0;
  std::vector<Point> line_;
};

}  // namespace vorojoin
