#pragma once

#include <fstream>
#include <sstream>

#include "core/stored/index_summary.hpp"
#include "core/stored/paged_tree.hpp"
#include "support/scenes.hpp"

namespace vorojoin {

/// Overlapping zones of every kind, so that their tree has nodes, wide leaves and chains of covers.
inline std::vector<Zone> overlapping_zones(Dice& dice, const Setting& setting) {
  std::vector<Zone> zones(1);
  for (const double radius : {1.0, 0.8, 0.6, 0.4}) {
    zones.push_back({{dice.star(setting, {}, radius, radius, 7)}});
    zones.push_back(
        {{dice.star(setting, {}, radius / 2, radius, 9), dice.star(setting, {}, 0.05, 0.1, 3)},
         {dice.star(setting, {0.7, 0.7}, 0.01, 0.05, 5)}});
  }
  zones.push_back({{dice.scribble(setting, 8)}});
  return zones;
}

/// Supplies the tiles of a saved tree, which must outlive it, and no zones.
class TilesInMemory final : public TreeSupply {
 public:
  TilesInMemory(const TreeHead& head, const std::vector<std::string>& tiles)
      : tree_(head, [this, &tiles](std::uint32_t tile) {
          ++tiles_read;
          return tile < tiles.size() ? tiles[tile] : "";
        }) {}

  View covering(std::span<const double> x, std::span<const double> y) override {
    return tree_.covering(x, y);
  }
  const ZoneSet& zones() override { return none_; }

  std::atomic<int> tiles_read = 0;

 private:
  PagedTree tree_;
  ZoneSet none_;
};

inline Locator paged_locator(const TreeHead& head, const std::vector<std::string>& tiles) {
  return {head.tiling.grid, std::make_unique<TilesInMemory>(head, tiles)};
}

/// Asks in every way that reads the tree. Returns whether only zones below `zone_count` were named.
inline bool names_only_real_zones(const Locator& locator, const Probes& probes,
                                  std::uint32_t zone_count) {
  std::vector<Answer> answers(probes.size());
  std::vector<Match> matches;
  locator.locate(probes.x, probes.y, Predicate::intersects, answers);
  for (std::size_t i = 0; i < probes.size(); ++i) {
    locator.add_matches(probes[i], matches);
    if (answers[i].found()) {
      matches.push_back({answers[i].zone(), Location::interior});
    }
  }
  locator.locate_roughly(probes.x, probes.y, 1e-3, Predicate::intersects, answers);
  return std::all_of(matches.begin(), matches.end(),
                     [&](Match match) { return match.zone < zone_count; });
}

/// Those of tests/fixtures/first-layout.index: convex and not, overlapping, and one with a stray.
inline std::vector<Zone> zones_of_first_layout() {
  std::vector<Zone> zones(3, Zone{{{{-3, -2}, {40, -1}, {37, 41}, {-1, 36}}}});
  for (int i = 0; i < 20; ++i) {
    const double x = i * 7 % 31;
    const double y = i * 11 % 29;
    zones.push_back({{{{x, y}, {x + 6, y + i % 3}, {x + 2 + i % 5, y + 3}, {x + 5, y + 7}}}});
  }
  zones.push_back({{{{1, 1}, {1e30, 2e29}, {2, 3}}}});
  return zones;
}

/// A small saved index, and points that reach all over it.
struct SampleIndex {
  IndexSummary summary;
  std::vector<std::string> tiles;
  Probes probes;

  /// Of zones_of_first_layout, as the first release saved it.
  static SampleIndex of_first_layout() {
    std::ostringstream file;
    file << std::ifstream(VOROJOIN_FIXTURES "/first-layout.index", std::ios::binary).rdbuf();
    const std::string saved = file.str();
    SavedBytes bytes(saved);
    const auto next_part = [&] { return bytes.take_bytes(bytes.take<std::uint32_t>()); };
    SampleIndex sample{decode_summary(next_part(), saved.size()).value_or(IndexSummary())};
    while (!bytes.rest().empty()) {
      sample.tiles.emplace_back(next_part());
    }
    Dice dice(6);
    for (const Zone& zone : zones_of_first_layout()) {
      sample.probes.add(zone[0][0][0]);
      sample.probes.add(dice.within({-4, -4, 42, 42}));
    }
    return sample;
  }

  static SampleIndex of_today() {
    Dice dice(3);
    const ZoneSet zones(overlapping_zones(dice, {1, {0, 0}}));
    SavedTree saved = save_tree(Locator(zones, Resolution{4, 20, 8}), 1);
    SampleIndex sample{{.head = saved.head,
                        .fids = std::vector<std::int64_t>(zones.zone_count()),
                        .invalid = {{7, "Self-intersection"}},
                        .warnings = {"repaired 1 invalid zone"}},
                       std::move(saved.tiles)};
    for (const Point vertex : zones.vertices()) {
      sample.probes.add(vertex);
      sample.probes.add(dice.within({-1.1, -1.1, 1.1, 1.1}));
    }
    return sample;
  }
};

}  // namespace vorojoin
