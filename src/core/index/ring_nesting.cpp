#include "core/index/ring_nesting.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/geometry/box.hpp"
#include "core/index/locator.hpp"

namespace vorojoin {
namespace {

constexpr std::uint32_t no_ring = UINT32_MAX;

/// A ring that winds twice would count twice, but encloses no more than its box.
double area_of_ring(std::span<const Point> ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    twice += (ring[i - 1].x - ring[0].x) * (ring[i].y - ring[0].y) -
             (ring[i - 1].y - ring[0].y) * (ring[i].x - ring[0].x);
  }
  const Box box = Box::around(ring);
  return std::isfinite(twice) ? std::min(std::abs(twice) / 2, box.width() * box.height())
                              : HUGE_VAL;
}

/// The shell, less the holes that could lie within it.
double area_of_polygon(const ZoneSet& zones, std::uint32_t polygon) {
  const IndexRange rings = zones.rings_of(polygon);
  const Box box = Box::around(zones.ring(rings.first));
  double area = area_of_ring(zones.ring(rings.first));
  for (const std::uint32_t hole : IndexRange{rings.first + 1, rings.last}) {
    const Box inner = Box::around(zones.ring(hole));
    if (box.contains({inner.min_x, inner.min_y}) && box.contains({inner.max_x, inner.max_y})) {
      area -= area_of_ring(zones.ring(hole));
    }
  }
  return area;
}

/// Both are in order. A match that stays takes the deeper of its two locations.
void keep_those_among(const std::vector<Match>& earlier, std::vector<Match>& matches) {
  std::size_t kept = 0;
  auto other = earlier.begin();
  for (const Match match : matches) {
    other = std::find_if(other, earlier.end(), [&](Match each) { return each.zone >= match.zone; });
    if (other != earlier.end() && other->zone == match.zone) {
      matches[kept++] = {match.zone, std::max(match.location, other->location)};
    }
  }
  matches.resize(kept);
}

/// Rings that may contain each other, numbered from 0.
class RingFamily {
 public:
  RingFamily(const ZoneSet& zones, IndexRange polygons)
      : rings_(each_ring_as_a_zone(zones, polygons)) {
    for (const std::uint32_t polygon : polygons) {
      const std::uint32_t shell = listed_shell_.size();
      listed_shell_.resize(shell + zones.rings_of(polygon).size(), shell);
    }
    shell_ = listed_shell_;
    if (shell_.size() > 1) {
      find_shells();
    }
  }

  bool is_as_listed() const { return shell_ == listed_shell_; }

  void add_polygons(ZoneSet& result) const {
    std::vector<std::uint32_t> order = rings_.zone_numbers();
    const auto key = [&](std::uint32_t ring) {
      return std::tuple(shell_[ring], shell_[ring] != ring, ring);
    };
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return key(a) < key(b); });
    for (const std::uint32_t ring : order) {
      if (shell_[ring] == ring) {
        result.end_polygon();
      }
      result.add_ring(rings_.ring(ring));
    }
    result.end_polygon();
  }

 private:
  static ZoneSet each_ring_as_a_zone(const ZoneSet& zones, IndexRange polygons) {
    ZoneSet rings;
    for (const std::uint32_t polygon : polygons) {
      for (const std::uint32_t ring : zones.rings_of(polygon)) {
        rings.add_ring(zones.ring(ring));
        rings.end_polygon();
        rings.end_zone();
      }
    }
    return rings;
  }

  /// The other rings that have no vertex of this one outside, and some inside.
  std::vector<std::uint32_t> containers_of(std::uint32_t ring, const Locator& locator) const {
    std::vector<Match> holding;
    std::vector<Match> matches;
    for (const Point& vertex : rings_.ring(ring)) {
      matches.clear();
      locator.add_matches(vertex, matches);
      select_matches(matches, Predicate::intersects);
      if (&vertex != rings_.ring(ring).data()) {
        keep_those_among(holding, matches);
      }
      std::swap(holding, matches);
      if (holding.size() <= 1) {  // Only the ring itself.
        return {};
      }
    }
    std::vector<std::uint32_t> containers;
    for (const Match match : holding) {
      if (match.zone != ring && match.location == Location::interior) {
        containers.push_back(match.zone);
      }
    }
    return containers;
  }

  /// Larger rings go first, so that each finds its containers placed.
  void find_shells() {
    const Locator locator(rings_, Resolution::suited_to(rings_, rings_.vertices().size()));
    std::vector<std::uint32_t> order = rings_.zone_numbers();
    std::vector<double> areas(order.size());
    std::transform(order.begin(), order.end(), areas.begin(),
                   [&](std::uint32_t ring) { return area_of_ring(rings_.ring(ring)); });
    std::stable_sort(order.begin(), order.end(),
                     [&](auto a, auto b) { return areas[a] > areas[b]; });
    std::vector<int> depth(order.size(), -1);
    std::vector<bool> holds_others(order.size());
    for (const std::uint32_t ring : order) {
      std::uint32_t parent = no_ring;
      for (const std::uint32_t other : containers_of(ring, locator)) {
        const int best = parent == no_ring ? -1 : depth[parent];
        if (depth[other] > best ||
            (depth[other] == best && best >= 0 && other == listed_shell_[ring])) {
          parent = other;
        }
      }
      depth[ring] = parent == no_ring ? 0 : depth[parent] + 1;
      shell_[ring] = depth[ring] % 2 == 0 ? ring : parent;
      if (parent != no_ring) {
        holds_others[parent] = true;
      }
    }
    // A hole that crosses its shell is within nothing, and is still a hole.
    for (const std::uint32_t ring : order) {
      const std::uint32_t listed = listed_shell_[ring];
      if (depth[ring] == 0 && !holds_others[ring] && shell_[listed] == listed) {
        shell_[ring] = listed;
      }
    }
  }

  ZoneSet rings_;
  /// For each ring, the shell of its polygon: as the file has it, and by nesting.
  std::vector<std::uint32_t> listed_shell_;
  std::vector<std::uint32_t> shell_;
};

}  // namespace

std::optional<ZoneSet> with_rings_nested(const ZoneSet& zones, std::uint32_t zone,
                                         RingGrouping grouping) {
  const IndexRange polygons = zones.polygons_of(zone);
  const std::uint32_t together = grouping == RingGrouping::by_zone ? polygons.size() : 1;
  ZoneSet result;
  bool changed = false;
  for (std::uint32_t first = polygons.first; first < polygons.last; first += together) {
    const RingFamily family(zones, {first, first + together});
    changed = changed || !family.is_as_listed();
    family.add_polygons(result);
  }
  result.end_zone();
  return changed ? std::optional(std::move(result)) : std::nullopt;
}

bool repair_lost_most(const ZoneSet& zones, std::uint32_t zone, const ZoneSet& repaired,
                      std::uint32_t repaired_zone) {
  // Parts may overlap, so only the largest is sure to be covered.
  double drawn = 0;
  for (const std::uint32_t polygon : zones.polygons_of(zone)) {
    drawn = std::max(drawn, area_of_polygon(zones, polygon));
  }
  double left = 0;
  for (const std::uint32_t polygon : repaired.polygons_of(repaired_zone)) {
    left += area_of_polygon(repaired, polygon);
  }
  return repaired.polygons_of(repaired_zone).size() == 0 || 2 * left < drawn;
}

}  // namespace vorojoin
