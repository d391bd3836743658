#include "engine/match/map_sample.hpp"

namespace vorojoin {

void MapSample::add(const Coordinates& points, const BatchAnswers& answers, ZoneChooser& chooser) {
  std::vector<bool> lacks_location(answers.answers.size());
  for (const std::uint32_t row : answers.rows_without_location) {
    lacks_location[row] = true;
  }
  for (std::uint32_t row = 0; row < answers.answers.size(); ++row) {
    const Answer answer = answers.answers[row];
    chooser.for_each_zone(points, row, answer, [&](std::uint32_t zone) { ++per_zone[zone]; });
    if (!answer.found() && !lacks_location[row]) {
      unmatched.add(points.at(row));
    }
  }
}

}  // namespace vorojoin
