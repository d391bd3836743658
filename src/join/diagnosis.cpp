#include "join/diagnosis.hpp"

#include <fmt/core.h>

#include <cmath>

namespace vorojoin {
namespace {

constexpr Box world_in_degrees{-360, -90.5, 360, 90.5};

std::string extent_text(const Box& box) {
  return fmt::format("x {:.7g} to {:.7g}, y {:.7g} to {:.7g}", box.min_x, box.max_x, box.min_y,
                     box.max_y);
}

class Diagnosis {
 public:
  Diagnosis(const Inputs& inputs, const Coordinates& sample)
      : inputs_(inputs), sample_(sample), as_given_(matches_with(inputs.matchers().placement())) {
    for (std::size_t i = 0; i < sample.x.size(); ++i) {
      const Point point{sample.x[i], sample.y[i]};
      if (std::isfinite(point.x + point.y) && point != Point{}) {
        ++usable_;
        in_degree_range_ += static_cast<int>(world_in_degrees.contains(point) ||
                                             world_in_degrees.contains({point.y, point.x}));
        extent_.include(point);
      }
    }
  }

  /// Empty if nothing seems wrong. Points that --nearest reached are not apart from the zones.
  std::string explanation(bool any_in_reach) const {
    if (usable_ == 0 || 2 * as_given_ >= usable_) {
      return {};
    }
    for (const auto theory :
         {&Diagnosis::swapped_axes, &Diagnosis::points_in_degrees,
          &Diagnosis::points_not_in_degrees, &Diagnosis::zones_not_in_degrees}) {
      if (std::string text = (this->*theory)(); !text.empty()) {
        return text;
      }
    }
    return any_in_reach ? "" : apart();
  }

 private:
  std::size_t matches_with(Placement placement) const {
    Matcher matcher(inputs_.locator(), std::move(placement));
    return Counts::of(sample_, matcher.locate(sample_, Predicate::intersects)).matched;
  }

  /// Chance alone does not make a wrong reading match several times as many points.
  bool is_far_better(std::size_t matches) const {
    return matches > 3 * as_given_ && 20 * matches >= usable_;
  }

  /// The same, for a reading of the points as being in another system.
  bool is_far_better(const Crs& system, bool swap_axes) const {
    const Crs& zones = *inputs_.zones_crs();
    return is_far_better(
        matches_with({swap_axes, Transform::between(system, zones), zones.in_degrees()}));
  }

  std::string swapped_axes() const {
    Placement swapped = inputs_.matchers().placement();
    swapped.swap_axes = !swapped.swap_axes;
    if (!is_far_better(matches_with(std::move(swapped)))) {
      return {};
    }
    return fmt::format(
        "x and y seem to be swapped, as far more points match the other way round; {}",
        inputs_.request().swap_xy ? "leave out --swap-xy"
                                  : "use --swap-xy, or name the columns with --x and --y");
  }

  std::string points_in_degrees() const {
    const std::optional<Crs>& system = inputs_.points_crs();
    if (!mostly_in_degree_range() || (system && system->geographic) || zones_in_degree_range()) {
      return {};
    }
    if (!system) {
      return "the points look like degrees and the zones like metres or feet; state both systems, "
             "as with --points-crs EPSG:4326 and --zones-crs";
    }
    const bool swap = !is_far_better(Crs::wgs84(), false) && is_far_better(Crs::wgs84(), true);
    return fmt::format(
        "the points look like degrees, but were read as {}; use --points-crs EPSG:4326{}",
        system->label, swap ? " --swap-xy" : "");
  }

  std::string points_not_in_degrees() const {
    const std::optional<Crs>& system = inputs_.points_crs();
    if (mostly_in_degree_range() || (system ? !system->geographic : !zones_in_degree_range())) {
      return {};
    }
    const bool as_zones =
        system && !inputs_.zones_crs()->geographic && is_far_better(*inputs_.zones_crs(), false);
    return fmt::format(
        "the points ({}) look like metres or feet, not degrees; state their system with "
        "--points-crs{}",
        extent_text(extent_),
        as_zones ? fmt::format(", which seems to be {}", inputs_.zones_crs()->label) : "");
  }

  std::string zones_not_in_degrees() const {
    const std::optional<Crs>& system = inputs_.zones_crs();
    if (!system || system->geographic == zones_in_degree_range()) {
      return {};
    }
    return fmt::format(
        "the zones ({}) look like {}, but were read as {}; state their system with --zones-crs",
        extent_text(inputs_.locator().bounds()),
        system->geographic ? "metres or feet, not degrees" : "degrees", system->label);
  }

  std::string apart() const {
    Placement placement = inputs_.matchers().placement();
    const Box& zones = inputs_.locator().bounds();
    Box placed;
    bool any_near = false;
    for (std::size_t i = 0; i < sample_.x.size(); ++i) {
      const Point position = placement.place({sample_.x[i], sample_.y[i]});
      placed.include(position);
      placement.for_each_alias(position, zones,
                               [&](Point alias) { any_near = any_near || zones.contains(alias); });
    }
    if (any_near) {
      return {};
    }
    return fmt::format(
        "the points ({}) lie outside the extent of the zones ({}); check that the files cover the "
        "same area, and --points-crs and --zones-crs",
        extent_text(placed.empty() ? extent_ : placed), extent_text(zones));
  }

  bool mostly_in_degree_range() const { return 2 * in_degree_range_ > usable_; }
  bool zones_in_degree_range() const {
    const Box& zones = inputs_.locator().bounds();
    return world_in_degrees.contains(zones.centre()) && zones.width() <= 720;
  }

  const Inputs& inputs_;
  const Coordinates& sample_;
  std::size_t as_given_;
  std::size_t usable_ = 0;
  std::size_t in_degree_range_ = 0;
  Box extent_;
};

}  // namespace

void explain_few_matches(const Inputs& inputs, const Tally& tally, Notices& notices) {
  const Counts& counts = tally.counts();
  if (2 * (counts.matched - counts.nearest) >= counts.read) {
    return;
  }
  const std::string explanation =
      inputs.locator().bounds().empty()
          ? "no zone has an area; check the layer and any --zones-where"
          : Diagnosis(inputs, tally.sample()).explanation(counts.nearest > 0);
  if (!explanation.empty()) {
    notices.warn(
        fmt::format("{} points matched: {}", counts.matched == 0 ? "no" : "few", explanation));
  }
}

}  // namespace vorojoin
