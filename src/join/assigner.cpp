#include "join/assigner.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace vorojoin {
namespace {

Ground ground_of(const Inputs& inputs) {
  const std::optional<Crs>& crs = inputs.zones_crs();
  std::optional<Ground> ground = crs ? Ground::beneath(*crs) : std::nullopt;
  if (!ground) {
    throw Error(inputs.request().zones.path,
                "--nearest measures metres on the ground, but " +
                    (crs ? crs->label + " does not say where on Earth the zones are"
                         : "the zones have no coordinate system"),
                "state theirs with --zones-crs");
  }
  return std::move(*ground);
}

/// Never 0, which is kept for a point that is in or on its zone.
double to_the_millimetre(double metres) { return std::max(std::round(metres * 1000), 1.0) / 1000; }

}  // namespace

Assigner::Assigner(const Inputs& inputs, const MatchRules& rules)
    : rules_(rules), matchers_(inputs.matchers()) {
  if (rules.nearest) {
    ground_.emplace(ground_of(inputs));
    edges_.emplace(inputs.locator().zones());
  }
}

BatchAnswers Assigner::assign(const Coordinates& points) {
  BatchAnswers result = matchers_.local().locate(points, rules_.predicate);
  if (rules_.nearest.value_or(0) > 0) {
    add_nearest(points, result);
  }
  return result;
}

void Assigner::add_nearest(const Coordinates& points, BatchAnswers& result) {
  for (std::uint32_t row = 0; row < result.answers.size(); ++row) {
    if (result.answers[row].found()) {
      continue;
    }
    if (const std::optional<NearestZone> found = nearest_to(points.at(row))) {
      result.answers[row] = Answer::in(found->zone);
      result.distances.resize(result.answers.size());
      result.distances[row] = found->metres;
      ++result.nearest_count;
    }
  }
}

std::optional<NearestZone> Assigner::nearest_to(FilePoint point) {
  Matcher& matcher = matchers_.local();
  if (rules_.predicate == Predicate::contains) {
    if (const auto touched = matcher.matches(point, Predicate::touches); !touched.empty()) {
      return NearestZone{touched.front().zone, 0};
    }
  }
  std::optional<NearestZone> found = edges_.value().nearest(
      matcher.placement().place(point), rules_.nearest.value_or(0), local_ground());
  if (found) {
    found->metres = to_the_millimetre(found->metres);
  }
  return found;
}

Ground& Assigner::local_ground() {
  std::unique_ptr<Ground>& ground = grounds_.local();
  if (!ground) {
    const std::scoped_lock lock(mutex_);
    ground = std::make_unique<Ground>(ground_.value().clone());
  }
  return *ground;
}

}  // namespace vorojoin
