#include "repair/validity.hpp"

#include <gtest/gtest.h>

#include "geometry/convexity.hpp"
#include "repair/geos.hpp"
#include "support/scenes.hpp"

namespace vorojoin {
namespace {

TEST(Validity, SkippingGeosForStarShapedZonesMissesNoDefect) {
  Dice dice(13);
  ZoneSet zones;
  for (int i = 0; i < 20000; ++i) {
    zones.add_zone({{dice.scribble({4, {0, 0}}, 1 + i % 7)}});
  }
  zones.add_zone({{{{0, 10}, {6, -8}, {-10, 3}, {10, 3}, {-6, -8}}}});

  const Geos geos;
  std::vector<std::uint32_t> invalid;
  int skipped = 0;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    if (GEOSisValid_r(geos.context(), geos.zone(zones, zone).get()) != 1) {
      invalid.push_back(zone);
    }
    skipped += static_cast<int>(is_star_shaped_zone(zones, zone));
  }
  std::vector<std::uint32_t> found;
  for (const Defect& defect : find_defects(zones)) {
    found.push_back(defect.zone);
  }
  EXPECT_EQ(found, invalid);
  EXPECT_GT(skipped, 3000);
}

}  // namespace
}  // namespace vorojoin
