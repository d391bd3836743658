#include "index/edge_reach.hpp"

#include <gtest/gtest.h>

#include "support/scenes.hpp"

namespace vorojoin {
namespace {

TEST(EdgeReach, WithoutBranchesIsTheExactOneOrDeclines) {
  Dice dice(16);
  const Box whole{-0.5, -0.5, 0.5, 0.5};
  const std::array<Box, 4> quarters{
      {{-0.5, -0.5, 0, 0}, {0, -0.5, 0.5, 0}, {-0.5, 0, 0, 0.5}, {0, 0, 0.5, 0.5}}};
  int declined = 0;
  for (int trial = 0; trial < 50000; ++trial) {
    const Ring ends = dice.scribble({1, {0, 0}}, 2);
    const std::optional<Reach> quick =
        reach_if_clear_of_corners(ends[0], ends[1], Box::around(ends), whole, {0, 0});
    ASSERT_TRUE(!quick || *quick == reach_exactly(ends[0], ends[1], whole, quarters)) << trial;
    declined += static_cast<int>(!quick);
  }
  EXPECT_GT(declined, 5000);
  EXPECT_LT(declined, 45000);
}

}  // namespace
}  // namespace vorojoin
