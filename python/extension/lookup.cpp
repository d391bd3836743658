#include "lookup.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

#include "core/geometry/longitudes.hpp"

namespace vorojoin {
namespace {

/// A block's coordinates and answers stay in the cache between passes.
constexpr std::size_t block_size = 4096;

std::size_t block_count(const Lookup& lookup) {
  return (lookup.size + block_size - 1) / block_size;
}

/// Answers blocks of points, on one thread.
class BlockMatcher {
 public:
  BlockMatcher(const Locator& locator, const Lookup& lookup) : locator_(locator), lookup_(lookup) {}

  /// Valid until the next call.
  std::span<const Answer> answers(std::size_t first) {
    const std::size_t size = std::min(block_size, lookup_.size - first);
    const std::span<const double> x = contiguous(lookup_.x, first, size, x_);
    const std::span<const double> y = contiguous(lookup_.y, first, size, y_);
    answers_.resize(size);
    locator_.locate(x, y, lookup_.predicate, answers_);
    if (lookup_.wraps) {
      const Box bounds = locator_.bounds();
      for (std::size_t i = 0; i < size; ++i) {
        if (may_have_alias(x[i], 0, bounds)) {
          answers_[i] = first_of(matches(first + i));
        }
      }
    }
    return answers_;
  }

  /// Valid until the next call.
  std::span<const Match> matches(std::size_t point) {
    matches_.clear();
    for_each_alias({lookup_.x[point], lookup_.y[point]}, locator_.bounds(), lookup_.wraps,
                   [&](Point alias) { locator_.add_matches(alias, matches_); });
    select_matches(matches_, lookup_.predicate);
    return matches_;
  }

 private:
  static std::span<const double> contiguous(StridedValues values, std::size_t first,
                                            std::size_t size, std::vector<double>& room) {
    if (values.stride == 1) {
      return {values.data + first, size};
    }
    room.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      room[i] = values[first + i];
    }
    return room;
  }

  const Locator& locator_;
  const Lookup& lookup_;
  std::vector<double> x_;
  std::vector<double> y_;
  std::vector<Answer> answers_;
  std::vector<Match> matches_;
};

/// Calls `visit(matcher, first point)` for each block.
template <class Visit>
void for_each_block(const Locator& locator, const Lookup& lookup, Visit visit) {
  using Blocks = tbb::blocked_range<std::size_t>;
  const auto visit_all = [&](const Blocks& blocks) {
    BlockMatcher source_locator(locator, lookup);
    for (std::size_t block = blocks.begin(); block < blocks.end(); ++block) {
      visit(source_locator, block * block_size);
    }
  };
  const Blocks all(0, block_count(lookup), 8);
  if (lookup.threads == 1 || !all.is_divisible()) {
    visit_all(all);
  } else {
    tbb::task_arena(std::min(lookup.threads, tbb::info::default_concurrency())).execute([&] {
      tbb::parallel_for(all, visit_all);
    });
  }
}

Pairs pairs_of_block(BlockMatcher& source_locator, std::size_t first) {
  const std::span<const Answer> answers = source_locator.answers(first);
  Pairs pairs;
  pairs.points.reserve(answers.size());
  pairs.zones.reserve(answers.size());
  for (std::size_t point = first; const Answer answer : answers) {
    const auto add = [&](std::uint32_t zone) {
      pairs.points.push_back(static_cast<std::int64_t>(point));
      pairs.zones.push_back(static_cast<std::int32_t>(zone));
    };
    if (answer.several()) {
      for (const Match match : source_locator.matches(point)) {
        add(match.zone);
      }
    } else if (answer.found()) {
      add(answer.zone());
    }
    ++point;
  }
  return pairs;
}

}  // namespace

void find_first_zones(const Locator& locator, const Lookup& lookup, std::span<std::int32_t> zones) {
  for_each_block(locator, lookup, [&](BlockMatcher& source_locator, std::size_t first) {
    const std::span<const Answer> answers = source_locator.answers(first);
    std::transform(answers.begin(), answers.end(), zones.data() + first,
                   [](Answer answer) { return static_cast<std::int32_t>(answer.zone()); });
  });
}

Pairs find_all_pairs(const Locator& locator, const Lookup& lookup) {
  std::vector<Pairs> blocks(block_count(lookup));
  for_each_block(locator, lookup, [&](BlockMatcher& source_locator, std::size_t first) {
    blocks[first / block_size] = pairs_of_block(source_locator, first);
  });
  std::size_t size = 0;
  for (const Pairs& block : blocks) {
    size += block.points.size();
  }
  Pairs all;
  all.points.reserve(size);
  all.zones.reserve(size);
  for (const Pairs& block : blocks) {
    all.points.insert(all.points.end(), block.points.begin(), block.points.end());
    all.zones.insert(all.zones.end(), block.zones.begin(), block.zones.end());
  }
  return all;
}

}  // namespace vorojoin
