#include <gmpxx.h>
#include <gtest/gtest.h>

#include "core/geometry/generators.hpp"
#include "core/geometry/orientation.hpp"
#include "support/scenes.hpp"

namespace vorojoin {
namespace {

int rational_orientation(Point a, Point b, Point q) {
  return sgn((mpq_class(b.x) - a.x) * (mpq_class(q.y) - a.y) -
             (mpq_class(b.y) - a.y) * (mpq_class(q.x) - a.x));
}

TEST(Orientation, AgreesWithRationalsNearALineAtEveryMagnitude) {
  Dice dice(1);
  int collinear = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const int spread = trial % 2 == 0 ? 2090 : 8;
    const int lowest = dice.below(2095 - spread) - 1074;
    const auto number = [&] {
      return std::ldexp(dice.between(-1, 1), lowest + dice.below(spread));
    };
    const Point a{number(), number()};
    // A line through the origin has exactly collinear points of very different sizes.
    const Point b = trial % 3 == 0 ? Point{-a.x / 1024, -a.y / 1024} : Point{number(), number()};
    const double share = dice.between(0, 1);
    Probes probes;
    probes.add_around(trial % 3 == 0
                          ? Point{a.x / 8, a.y / 8}
                          : Point{std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)});
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const int expected = rational_orientation(a, b, probes[i]);
      ASSERT_EQ(orientation(a, b, probes[i]), expected) << trial;
      ASSERT_EQ(exact_orientation(a, b, probes[i]), expected) << trial;
      collinear += static_cast<int>(expected == 0);
    }
  }
  EXPECT_GT(collinear, 5000);
}

TEST(Convexity, AllowsRepeatsAndCollinearVerticesInEitherWinding) {
  EXPECT_TRUE(is_convex(Ring{{0, 0}, {2, 0}, {0, 2}}));
  EXPECT_TRUE(is_convex(Ring{{0, 0}, {0, 2}, {2, 0}, {0, 0}}));
  EXPECT_TRUE(
      is_convex(Ring{{1, 0}, {2, 0}, {2, 0}, {2, 1}, {2, 2}, {0, 2}, {0, 0}, {1, 0}, {1, 0}}));
}

TEST(Convexity, RejectsDentsSpikesStarsAndRingsWithNoArea) {
  const double barely_inside = std::nextafter(0.0, 1.0);
  EXPECT_FALSE(is_convex(Ring{{0, 0}, {1, barely_inside}, {2, 0}, {2, 2}, {0, 2}}));
  EXPECT_FALSE(is_convex(Ring{{0, 0}, {3, 0}, {2, 0}, {2, 2}}));
  EXPECT_FALSE(is_convex(Ring{{0, 10}, {6, -8}, {-10, 3}, {10, 3}, {-6, -8}}));
  EXPECT_FALSE(is_convex(Ring{{0, 0}, {2, 0}, {0, 2}, {0, 0}, {2, 0}, {0, 2}}));
  EXPECT_FALSE(is_convex(Ring{{0, 0}, {1, 1}, {2, 2}}));
  EXPECT_FALSE(is_convex(Ring{{1, 1}}));
}

TEST(Generators, AreTheCentroidAndItsMirrorImages) {
  const Generators found = generators(Ring{{0, 0}, {6, 0}, {0, 6}});
  EXPECT_EQ(found.inner, (Point{2, 2}));
  EXPECT_EQ(found.outer_offsets, (std::vector<Point>{{0, -4}, {2, 2}, {-4, 0}}));
}

TEST(Generators, KeepTheirPrecisionFarFromTheOrigin) {
  const Generators found =
      generators(Ring{{1e9, 1e9}, {1e9 + 0.75, 1e9}, {1e9, 1e9 + 0.75}, {1e9, 1e9}});
  EXPECT_EQ(found.inner, (Point{1e9 + 0.25, 1e9 + 0.25}));
  EXPECT_EQ(found.outer_offsets, (std::vector<Point>{{0, -0.5}, {0.25, 0.25}, {-0.5, 0}}));
}

TEST(Generators, OfAConcavePolygonAvoidTheLinesOfItsEdges) {
  const Ring shell{{0, 0}, {4, 0}, {4, 4}, {0, 4}};
  const Ring hole_with_a_corner_at_the_centroid{{2, 2}, {3, 2}, {2, 3}};
  const ZoneSet zones(std::vector<Zone>{{{shell, hole_with_a_corner_at_the_centroid}}});
  const LayerGenerators found = LayerGenerators::of(zones);
  for (const std::uint32_t edge : zones.edges_of(1)) {
    EXPECT_NE(found.outer_offsets[edge], Point{});
  }
}

}  // namespace
}  // namespace vorojoin
