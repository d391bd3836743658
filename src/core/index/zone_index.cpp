#include "vorojoin/zone_index.hpp"

#include <array>
#include <stdexcept>

#include "core/index/locator.hpp"

namespace vorojoin {

ZoneIndex::ZoneIndex(std::span<const Zone> zones) {
  ZoneSet shapes(zones);
  const Resolution resolution = Resolution::suited_to(shapes, std::nullopt);
  locator_ = std::make_shared<const Locator>(std::move(shapes), resolution);
}

void ZoneIndex::locate(std::span<const double> x, std::span<const double> y,
                       std::span<std::int32_t> zones, Predicate predicate) const {
  if (x.size() != y.size() || x.size() != zones.size()) {
    throw std::invalid_argument("x, y and zones differ in size");
  }
  std::array<Answer, 2048> answers;
  for (std::size_t first = 0; first < x.size(); first += answers.size()) {
    const std::size_t size = std::min(answers.size(), x.size() - first);
    locator_->locate(x.subspan(first, size), y.subspan(first, size), predicate,
                     std::span(answers).first(size));
    for (std::size_t i = 0; i < size; ++i) {
      zones[first + i] = static_cast<std::int32_t>(answers[i].zone());
    }
  }
}

std::vector<std::int32_t> ZoneIndex::locate_all(Point point, Predicate predicate) const {
  std::vector<Match> matches;
  locator_->add_matches(point, matches);
  select_matches(matches, predicate);
  std::vector<std::int32_t> zones;
  zones.reserve(matches.size());
  for (const Match match : matches) {
    zones.push_back(static_cast<std::int32_t>(match.zone));
  }
  return zones;
}

}  // namespace vorojoin
