#include "vorojoin/zone_index.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace vorojoin {
namespace {

using Positions = std::vector<std::int32_t>;

Zone square_zone(double west, double south, double side) {
  return {
      {{{west, south}, {west + side, south}, {west + side, south + side}, {west, south + side}}}};
}

Positions located(const ZoneIndex& index, const std::vector<double>& x,
                  const std::vector<double>& y, Predicate predicate = Predicate::intersects) {
  Positions zones(x.size());
  index.locate(x, y, zones, predicate);
  return zones;
}

TEST(ZoneIndex, PrefersAnInteriorMatchAndThenTheEarliestZone) {
  const ZoneIndex index(std::vector<Zone>{square_zone(0, 0, 2), square_zone(1, 0, 2)});
  const std::vector<double> x{0.5, 1.5, 2, 3, 4, std::nan("")};
  const std::vector<double> y(x.size(), 1);
  EXPECT_EQ(located(index, x, y), (Positions{0, 0, 1, 1, -1, -1}));
  EXPECT_EQ(located(index, x, y, Predicate::contains), (Positions{0, 0, 1, -1, -1, -1}));
  EXPECT_EQ(located(index, x, y, Predicate::touches), (Positions{-1, -1, 0, 1, -1, -1}));
  EXPECT_EQ(index.locate_all({2, 1}), (Positions{0, 1}));
  EXPECT_EQ(index.locate_all({2, 1}, Predicate::contains), (Positions{1}));
}

TEST(ZoneIndex, AnswersMorePointsThanFitOneBlock) {
  const ZoneIndex index(std::vector<Zone>{square_zone(0, 0, 2)});
  std::vector<double> x(5001, 9);
  x.back() = 1;
  Positions expected(x.size(), -1);
  expected.back() = 0;
  EXPECT_EQ(located(index, x, x), expected);
}

TEST(ZoneIndex, OfNothingMatchesNothing) {
  for (const std::vector<Zone>& zones :
       {std::vector<Zone>{}, std::vector<Zone>{{}, {{{{0, 0}}}}}}) {
    EXPECT_EQ(located(ZoneIndex(zones), {0}, {0}), Positions{-1});
  }
}

TEST(ZoneIndex, RefusesBadArguments) {
  EXPECT_THROW(ZoneIndex(std::vector<Zone>{square_zone(0, 0, INFINITY)}), std::invalid_argument);
  EXPECT_THROW(located(ZoneIndex(std::vector<Zone>{}), {0, 1}, {0}), std::invalid_argument);
}

}  // namespace
}  // namespace vorojoin
