#include <gtest/gtest.h>
#include <oneapi/tbb/parallel_for.h>

#include "core/stored/checksums.hpp"
#include "samples.hpp"

namespace vorojoin {
namespace {

std::vector<Match> matches_of(const Locator& locator, Point point) {
  std::vector<Match> matches;
  locator.add_matches(point, matches);
  return matches;
}

void expect_same_answers(const Locator& built, const SavedTree& saved, const Probes& probes) {
  const double margin = 32 / built.tree().grid.scale;
  const auto answers_of = [&](const Locator& locator, bool rough) {
    std::vector<Answer> answers(probes.size());
    if (rough) {
      locator.locate_roughly(probes.x, probes.y, margin, Predicate::intersects, answers);
    } else {
      locator.locate(probes.x, probes.y, Predicate::intersects, answers);
    }
    return answers;
  };
  for (const bool rough : {false, true}) {
    EXPECT_EQ(answers_of(paged_locator(saved.head, saved.tiles), rough), answers_of(built, rough));
  }
  const Locator paged = paged_locator(saved.head, saved.tiles);
  tbb::parallel_for(std::size_t{0}, probes.size(), [&](std::size_t i) {
    EXPECT_EQ(matches_of(paged, probes[i]), matches_of(built, probes[i]));
  });
}

std::uint64_t bytes_in(const std::vector<std::string>& tiles) {
  std::uint64_t bytes = 0;
  for (const std::string& tile : tiles) {
    bytes += tile.size();
  }
  return bytes;
}

TEST(StoredIndex, AnswersAsTheBuiltOneDoes) {
  Dice dice(1);
  for (const Setting& setting : {map_settings[2], map_settings[4], extreme_settings[0],
                                 extreme_settings[3], extreme_settings[4]}) {
    SCOPED_TRACE(setting);
    const std::vector<Zone> layer = overlapping_zones(dice, setting);
    const ZoneSet zones(layer);
    Probes probes;
    for (std::size_t zone = 1; zone < layer.size(); zone += 2) {
      dice.probe_edges(layer[zone][0][0], probes);
    }
    probes.add({NAN, 0});
    probes.add({INFINITY, -INFINITY});
    for (const Resolution resolution : {Resolution{4, 1000, 1}, {16, 2, 50}, {3000, 8, 200}}) {
      const Locator built(zones, resolution);
      for (const std::size_t tile_bytes : {1, 1 << 14, 1 << 30}) {
        const SavedTree saved = save_tree(built, tile_bytes);
        EXPECT_NO_THROW(saved.head.check(bytes_in(saved.tiles)));
        expect_same_answers(built, saved, probes);
      }
    }
  }
}

TEST(StoredIndex, ReadsOnlyTheTilesThatPointsFallIn) {
  Dice dice(2);
  const ZoneSet zones(overlapping_zones(dice, {1, {0, 0}}));
  const SavedTree saved = save_tree(Locator(zones, Resolution{1000, 8, 200}), 1);
  ASSERT_GT(saved.tiles.size(), 10);
  TilesInMemory supply(saved.head, saved.tiles);
  const double place[] = {0.3, 0.3};
  supply.covering(place, place);
  EXPECT_EQ(supply.tiles_read, 2);  // The first tile is always read.
}

TEST(StoredIndex, StaysLinearWhenALeafIsWiderThanATile) {
  Dice dice(4);
  const ZoneSet zones(std::vector(5000, Zone{{dice.star({1, {0, 0}}, {}, 1, 1, 5)}}));
  const SavedTree saved = save_tree(Locator(zones, Resolution{1e4, 8, 2}), 1);
  EXPECT_LT(bytes_in(saved.tiles), 500 * zones.vertices().size());
}

TEST(StoredIndex, OfTheFirstReleaseAnswersAsANewOneDoes) {
  const std::vector<Zone> layer = zones_of_first_layout();
  const Locator built(ZoneSet(layer), Resolution{64, 4, 16});
  const SampleIndex stored = SampleIndex::of_first_layout();
  ASSERT_NE(stored.summary.head.layout, Tree::layout_version);
  const Locator upgraded = paged_locator(stored.summary.head, stored.tiles);
  Dice dice(7);
  Probes probes;
  constexpr std::size_t random_probes = 20000;
  while (probes.size() < random_probes) {
    probes.add(dice.within({-4, -4, 42, 42}));
  }
  std::vector<Answer> answers(random_probes);
  EXPECT_LT(upgraded.locate(probes.x, probes.y, Predicate::intersects, answers), random_probes / 2);
  for (const Zone& zone : layer) {
    dice.probe_edges(zone[0][0], probes);
  }
  for (std::size_t i = 0; i < probes.size(); ++i) {
    std::vector<Match> due = matches_of(built, probes[i]);
    std::vector<Match> found = matches_of(upgraded, probes[i]);
    select_matches(due, Predicate::intersects);
    select_matches(found, Predicate::intersects);
    ASSERT_EQ(found, due) << i;
    ASSERT_TRUE(i >= random_probes || answers[i] == first_of(due)) << i;
  }
}

/// Under a sanitizer this also shows that nothing outside the tiles is read.
void expect_changes_refused_or_survived(const SampleIndex& sample) {
  const TreeHead& head = sample.summary.head;
  const std::string sound(unsealed(sample.tiles[0], head.seed_for(0)).value_or(""));
  Dice dice(5);
  int refused = 0;
  for (std::size_t at = 0; at < sound.size(); at += 4) {
    std::vector<std::string> tiles = sample.tiles;
    tiles[0] = sound;
    tiles[0][at + 3 * dice.below(2)] ^= static_cast<char>(1 << dice.below(8));
    seal(tiles[0], head.seed_for(0));
    try {
      EXPECT_TRUE(
          names_only_real_zones(paged_locator(head, tiles), sample.probes, head.zone_count));
    } catch (const DamagedIndex&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 50);
}

TEST(StoredIndex, RefusesOrSurvivesAnyChangedWordWithTheChecksumMadeRight) {
  expect_changes_refused_or_survived(SampleIndex::of_today());
  expect_changes_refused_or_survived(SampleIndex::of_first_layout());
}

TEST(StoredIndex, RefusesNodesBelowTheGridsUnit) {
  const SampleIndex sample = SampleIndex::of_today();
  TreeHead head = sample.summary.head;
  head.tiling.grid.root_shift = 1;
  PagedTree tree(head, [&](std::uint32_t tile) { return sample.tiles[tile]; });
  EXPECT_THROW(tree.load_all(), DamagedIndex);
}

TEST(StoredIndex, SummaryKeepsAnyFeatureIdsAndBoundsItsSizes) {
  IndexSummary summary = SampleIndex::of_today().summary;
  summary.fids = {INT64_MAX - 1, INT64_MAX, INT64_MIN, 0, 1, 2, 2, 9, 8, -5};
  const std::string bytes = encode_summary(summary);
  EXPECT_EQ(decode_summary(bytes, 1 << 20).value_or(IndexSummary()).fids, summary.fids);
  EXPECT_THROW(decode_summary(bytes, 100), DamagedIndex);
  EXPECT_THROW(decode_summary(bytes.substr(1), 1 << 20), DamagedIndex);
}

}  // namespace
}  // namespace vorojoin
