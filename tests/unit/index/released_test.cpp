// The C++ interface of the first release. Later ones may add to it, and change nothing here.

#include <gtest/gtest.h>

#include <concepts>

#include "vorojoin/inclusion.hpp"
#include "vorojoin/zone_index.hpp"

namespace vorojoin {
namespace {

static_assert(std::same_as<Ring, std::vector<Point>>);
static_assert(std::same_as<Polygon, std::vector<Ring>>);
static_assert(std::same_as<Zone, std::vector<Polygon>>);
static_assert(Point{.x = 1, .y = 2} == Point{1, 2} && sizeof(Point) == 2 * sizeof(double));
static_assert(Location{0} == Location::outside && Location{1} == Location::boundary &&
              Location{2} == Location::interior);
static_assert(Predicate{0} == Predicate::intersects && Predicate{1} == Predicate::contains &&
              Predicate{2} == Predicate::touches);
static_assert(std::copyable<ZoneIndex>);

TEST(Released, FunctionsKeepTheirNamesArgumentsAndAnswers) {
  const Ring square{{0, 0}, {2, 0}, {2, 2}, {0, 2}};
  const std::vector<double> x{1, 2, 3};
  const std::vector<double> y{1, 1, 1};
  const std::vector expected{Location::interior, Location::boundary, Location::outside};
  const Generators mirrored = generators(square);
  EXPECT_TRUE(is_convex(square));
  EXPECT_EQ(centroid(square), mirrored.inner);
  EXPECT_EQ(mirrored.outer_offsets.front(), (Point{0, -2}));
  std::vector<Location> found[3] = {
      {x.size(), Location()}, {x.size(), Location()}, {x.size(), Location()}};
  const std::size_t exact = voronoi_test(square, mirrored, x, y, found[0]) +
                            sign_of_offset_test(square, x, y, found[1]) +
                            ray_crossing_test(square, x, y, found[2]);
  EXPECT_EQ(exact, 3);
  for (const std::vector<Location>& locations : found) {
    EXPECT_EQ(locations, expected);
  }

  const std::vector<Zone> zones{{{square}}};
  const ZoneIndex index(zones);
  std::vector<std::int32_t> first(x.size());
  index.locate(x, y, first);
  EXPECT_EQ(first, (std::vector{0, 0, -1}));
  index.locate(x, y, first, Predicate::contains);
  EXPECT_EQ(first, (std::vector{0, -1, -1}));
  EXPECT_EQ(index.locate_all({1, 1}), std::vector{0});
  EXPECT_TRUE(index.locate_all({1, 1}, Predicate::touches).empty());
}

}  // namespace
}  // namespace vorojoin
