#include "engine/visits/fix_sorter.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "io/sqlite/scratch_blocks.hpp"

namespace vorojoin {
namespace {

/// Each has its place in the input as x. Track 2 has none.
std::vector<Fix> shuffled_fixes(std::size_t count, std::int64_t different_times) {
  std::mt19937_64 dice(1);
  std::vector<Fix> fixes;
  for (std::size_t i = 0; i < count; ++i) {
    constexpr std::uint32_t tracks[] = {0, 1, 1, 1, 1, 3};
    const auto time = static_cast<std::int64_t>(dice() % different_times) - 2;
    fixes.push_back({time, {static_cast<double>(i), 0}, tracks[dice() % 6], {}});
  }
  return fixes;
}

std::vector<double> places_of(const std::vector<Fix>& fixes) {
  std::vector<double> places(fixes.size());
  std::ranges::transform(fixes, places.begin(), [](const Fix& fix) { return fix.point.x; });
  return places;
}

TEST(FixSorter, AgreesWithAStableSortInMemoryAndOnDisk) {
  constexpr std::size_t count = 60'000;
  for (const std::int64_t different_times : {1, 5, 1'000'000}) {
    for (const std::size_t most_held : {count, count / 3, std::size_t{1}}) {
      std::vector<Fix> fixes = shuffled_fixes(count, different_times);
      bool spilled = false;
      FixSorter sorter(
          [&] {
            spilled = true;
            return open_scratch_blocks();
          },
          most_held);
      for (auto first = fixes.begin(); first != fixes.end(); first += 1000) {
        sorter.add({first, first + 1000});
      }
      sorter.finish({3, 2, 1, 0});
      std::vector<Fix> sorted;
      for (std::size_t size = 0; size == sorted.size();) {
        sorter.fill(sorted, size += 777);
      }
      std::ranges::stable_sort(fixes, [](const Fix& a, const Fix& b) {
        return std::pair(b.track, a.time) < std::pair(a.track, b.time);
      });
      EXPECT_EQ(places_of(sorted), places_of(fixes)) << different_times << " " << most_held;
      EXPECT_EQ(spilled, most_held < count);
    }
  }
}

}  // namespace
}  // namespace vorojoin
