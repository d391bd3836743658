#include "core/index/locator.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>

#include "core/index/builder.hpp"
#include "core/index/filter_kernels.hpp"

namespace vorojoin {
namespace {

void add_cover(const Tree& tree, Entry cover, std::vector<Match>& matches) {
  while (cover.kind() == Entry::Kind::cover) {
    const auto header = load_from<CoverHeader>(tree.record(cover));
    for (const std::uint32_t zone :
         std::span(tree.record(cover) + words_of<CoverHeader>, header.count)) {
      matches.push_back({zone, Location::interior});
    }
    cover = header.rest;
  }
  if (const Answer last = tree.answer_of(cover); last.found()) {
    matches.push_back({last.zone(), Location::interior});
  }
}

}  // namespace

Locator::Locator(ZoneSet zones, const Resolution& resolution, const LayerGenerators* stored)
    : zones_(std::move(zones)) {
  if (zones_.zone_count() > Answer::most_zones || zones_.vertices().size() >> 31U != 0) {
    throw std::length_error("an index holds fewer than 2^30 zones and 2^31 vertices");
  }
  const Grid units = Grid::over(zones_.vertices());
  std::vector<std::uint32_t> divided;
  if (resolution.keeps_rings_whole) {
    rings_ = RingIndex::build(zones_, stored, units, divided);
  } else {
    divided = zones_.zone_numbers();
  }
  tree_ = build_tree(zones_, divided, stored, units, resolution);
  tree_is_empty_ = divided.empty();
}

std::size_t Locator::locate(std::span<const double> x, std::span<const double> y,
                            Predicate predicate, std::span<Answer> answers) const {
  assert(x.size() == y.size() && x.size() == answers.size());
  constexpr std::size_t points_in_cache = 4096;
  std::size_t exact_count = 0;
  std::vector<Match> matches;
  for (std::size_t first = 0; first < x.size(); first += points_in_cache) {
    const std::span<Answer> part =
        answers.subspan(first, std::min(points_in_cache, x.size() - first));
    locate_roughly(x.subspan(first, part.size()), y.subspan(first, part.size()), 0, predicate,
                   part);
    std::uint32_t undecided = 0;
    for (const Answer& answer : part) {
      undecided += static_cast<std::uint32_t>(!answer.decided());
    }
    exact_count += undecided;
    for (std::size_t i = first; undecided > 0; ++i) {
      if (!answers[i].decided()) {
        matches.clear();
        add_matches({x[i], y[i]}, matches);
        select_matches(matches, predicate);
        answers[i] = first_of(matches);
        --undecided;
      }
    }
  }
  return exact_count;
}

void Locator::locate_roughly(std::span<const double> x, std::span<const double> y, double margin,
                             Predicate predicate, std::span<Answer> answers) const {
  assert(x.size() == y.size() && x.size() == answers.size() && margin >= 0);
  if (tree_is_empty_) {
    std::fill(answers.begin(), answers.end(), Answer());
  } else {
    filter_points(view_for(x, y).tree, x, y, margin, answers);
  }
  if (rings_) {
    filter_rings(*rings_, x, y, margin, answers);
  }
  if (predicate == Predicate::touches) {
    std::replace_if(
        answers.begin(), answers.end(), [](Answer answer) { return answer.decided(); }, Answer());
  }
}

void Locator::add_matches(Point point, std::vector<Match>& matches) const {
  if (rings_) {
    rings_->add_matches(point, zones_, matches);
  }
  const auto [tree, vertices] = view_for({&point.x, 1}, {&point.y, 1});
  const Entry cell = tree.cell_of(point);
  if (cell.kind() != Entry::Kind::leaf) {
    add_cover(tree, cell, matches);
    return;
  }
  const Leaf leaf(tree.record(cell));
  add_cover(tree, leaf.header().cover, matches);
  const Square unit = tree.grid.unit_of(point);
  const Square square = unit.widened_to(leaf.header().shift);
  thread_local std::vector<BankResult> results;
  results.resize(leaf.layout().banks());
  filter_leaf(leaf,
              tree.grid.is_stray(point) ? LeafPlace()
                                        : LeafPlace::of(unit.column, unit.row, square.shift, 0),
              results);
  leaf.add_matches(point, tree.grid.box_of(square).max_x, results, vertices, matches);
}

void select_matches(std::vector<Match>& matches, Predicate predicate) {
  const auto in_order = [](Match a, Match b) {
    return a.zone != b.zone ? a.zone < b.zone : a.location > b.location;
  };
  if (!std::is_sorted(matches.begin(), matches.end(), in_order)) {
    std::sort(matches.begin(), matches.end(), in_order);
  }
  matches.erase(std::unique(matches.begin(), matches.end(),
                            [](Match a, Match b) { return a.zone == b.zone; }),
                matches.end());
  std::erase_if(matches, [&](Match match) { return !satisfies(match.location, predicate); });
}

Answer first_of(std::span<const Match> matches) {
  assert(std::is_sorted(matches.begin(), matches.end(),
                        [](Match a, Match b) { return a.zone < b.zone; }));
  if (matches.empty()) {
    return {};
  }
  const auto interior = std::find_if(matches.begin(), matches.end(),
                                     [](Match m) { return m.location == Location::interior; });
  return Answer::in((interior == matches.end() ? matches.front() : *interior).zone,
                    matches.size() > 1);
}

}  // namespace vorojoin
