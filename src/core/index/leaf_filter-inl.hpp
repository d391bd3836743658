// Answers points from the leaves of a tree of edges.

// Highway's guard, which lets a header in once for each instruction set.
#if defined(VOROJOIN_LEAF_FILTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef VOROJOIN_LEAF_FILTER_INL
#undef VOROJOIN_LEAF_FILTER_INL
#else
#define VOROJOIN_LEAF_FILTER_INL
#endif

#include "core/index/descent-inl.hpp"
#include "core/index/leaf.hpp"

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

using Halves = hn::CappedTag<std::int16_t, lanes_per_bank>;

/// Tests the bank that starts at lane `first`, for a place that is not too vague.
HWY_INLINE BankResult test_lanes(const Leaf& leaf, std::uint32_t first, LeafPlace place) {
  const Halves d;
  const auto u = hn::Set(d, place.u);
  const auto v = hn::Set(d, place.v);
  const auto spread = hn::Set(d, static_cast<std::int16_t>(place.spread));
  const auto lowest = hn::SaturatedSub(v, spread);
  const auto highest = hn::SaturatedAdd(v, spread);
  const auto limit = hn::Add(spread, hn::Set(d, LeafLane::tolerance));
  const LeafLayout layout = leaf.layout();
  const std::uint32_t count = std::min<std::uint32_t>(layout.lanes - first, lanes_per_bank);
  std::uint32_t flips = 0;
  std::uint32_t stays = 0;
  for (std::uint32_t k = 0; k < lanes_per_bank && (k == 0 || k < count); k += hn::Lanes(d)) {
    const auto load = [&](LaneArray which) HWY_ATTR {
      return hn::LoadU(d, leaf.halves() + layout.array(which) + first + k);
    };
    const auto side = hn::SaturatedSub(hn::Add(hn::MulFixedPoint15(load(LaneArray::normal_x), u),
                                               hn::MulFixedPoint15(load(LaneArray::normal_y), v)),
                                       load(LaneArray::offset));
    const auto low = load(LaneArray::low);
    const auto high = load(LaneArray::high);
    flips |= bits_of(d, hn::And(hn::Gt(side, limit),
                                hn::And(hn::Gt(lowest, low), hn::Lt(highest, high))))
             << k;
    stays |= bits_of(d, hn::Or(hn::Lt(side, hn::Neg(limit)),
                               hn::Or(hn::Lt(highest, low), hn::Gt(lowest, high))))
             << k;
  }
  const std::uint32_t used = (1U << count) - 1;
  return (flips & used) | (~(flips | stays) & used) << lanes_per_bank;
}

inline void test_banks(const Leaf& leaf, LeafPlace place, std::span<BankResult> results) {
  for (std::uint32_t number = 0; number < results.size(); ++number) {
    const std::uint32_t first = number * lanes_per_bank;
    const std::uint32_t count = std::min(leaf.header().lanes - first, lanes_per_bank);
    results[number] = place.spread < LeafPlace::too_vague ? test_lanes(leaf, first, place)
                                                          : ((1U << count) - 1) << lanes_per_bank;
  }
}

inline Answer answer_in_leaf(const Leaf& leaf, LeafPlace place, Answer covered) {
  if (place.spread >= LeafPlace::too_vague) {
    return Answer::undecided();
  }
  std::uint32_t open = 0;
  std::uint32_t group = 0;
  for (std::uint32_t number = 0; number < leaf.layout().banks(); ++number) {
    const BankResult flips = test_lanes(leaf, number * lanes_per_bank, place);
    if (flips >> lanes_per_bank != 0) {
      return Answer::undecided();
    }
    const Bank bank = leaf.bank(number);
    for (std::uint32_t rest = bank.groups_inside(flips, open); rest != 0; rest &= rest - 1) {
      covered = covered.with(leaf.zone(group + hwy::PopCount(bank.ends & (rest - 1) & ~rest)));
      if (covered.several()) {
        break;  // The rest come later in the layer.
      }
    }
    group += hwy::PopCount(bank.ends);
  }
  return covered;
}

class LeafFilter {
 public:
  LeafFilter(const Tree& tree, double margin) : descent_(tree, margin), tree_(tree) {}

  void run(const double* x, const double* y, std::size_t size, Answer* answers) {
    const std::size_t count = descent_.run(x, y, size);
    std::memcpy(static_cast<void*>(answers), descent_.entries(), size * sizeof(Answer));
    test_leaves(x, y, count, answers);
  }

 private:
  /// One point's way through a leaf is a long chain of dependent steps. Taking a squad of points
  /// through each step in turn keeps the processor busy.
  void test_leaves(const double* x, const double* y, std::size_t count, Answer* answers) {
    for (std::size_t k = 0; k < prefetch_lead; ++k) {
      prefetch_record(descent_.selected()[k]);
    }
    for (std::size_t first = 0; first < count; first += squad) {
      const std::int32_t* const points = descent_.selected() + first;
      const std::size_t size = std::min(squad, count - first);
      for (std::size_t k = 0; k < size; ++k) {
        prefetch_record(points[k + prefetch_lead]);
        prefetch_points(x, y, answers, first + k);
        flip_lanes(k, points[k]);
      }
      combine_flips();
      for (std::size_t k = 0; k < size; ++k) {
        const std::int32_t i = points[k];
        answers[i] = HWY_LIKELY(inside_[k] != not_simple) ? simple_answer(k) : answer_in_general(i);
      }
    }
    for (std::size_t line = count; line < Descent::capacity / doubles_per_line; ++line) {
      prefetch_points(x, y, answers, line);
    }
  }

  /// The next block's points arrive a line at a time, while this one is in the leaves.
  static HWY_INLINE void prefetch_points(const double* x, const double* y, const Answer* answers,
                                         std::size_t line) {
    const std::size_t i = Descent::capacity + line * doubles_per_line % Descent::capacity;
    __builtin_prefetch(x + i, 0, 2);
    __builtin_prefetch(y + i, 0, 2);
    __builtin_prefetch(answers + i, 0, 2);
  }

  /// Prefetching never faults, so it does not matter if the entry holds no address.
  HWY_INLINE void prefetch_record(std::int32_t i) const {
    for (std::size_t word = 0; word < first_prefetched; word += words_per_line) {
      hwy::Prefetch(tree_.record(descent_.entry(i)) + word);
    }
  }

  HWY_INLINE LeafPlace place_in(const Leaf& leaf, std::int32_t i) const {
    return LeafPlace::of(descent_.column(i), descent_.row(i), leaf.header().shift,
                         descent_.margin_units());
  }

  HWY_INLINE void flip_lanes(std::size_t k, std::int32_t i) {
    flips_[k] = not_simple;
    const Entry cell = descent_.entry(i);
    if (HWY_UNLIKELY(cell.kind() != Entry::Kind::leaf)) {
      return;
    }
    const Leaf leaf(tree_.record(cell));
    const LeafPlace place = place_in(leaf, i);
    if (HWY_UNLIKELY(leaf.layout().banks() != 1 || leaf.header().cover.bits != 0 ||
                     place.spread >= LeafPlace::too_vague)) {
      for (std::size_t word = first_prefetched;
           word < std::min(leaf.layout().zones(), most_prefetched); word += words_per_line) {
        hwy::Prefetch(tree_.record(cell) + word);
      }
      return;
    }
    flips_[k] = test_lanes(leaf, 0, place);
    banks_[k] = leaf.bank(0);
    zones_[k] = tree_.record(cell) + leaf.layout().zones();
  }

  /// The compiler vectorises this loop.
  void combine_flips() {
    for (std::size_t k = 0; k < squad; ++k) {
      std::uint32_t open = 0;
      const std::uint32_t inside = banks_[k].groups_inside(flips_[k], open);
      inside_[k] =
          (flips_[k] >> lanes_per_bank | (inside & (inside - 1))) == 0 ? inside : not_simple;
    }
  }

  HWY_INLINE Answer simple_answer(std::size_t k) const {
    // With no group inside this reads the word after the zones, and the mask discards it.
    const std::uint32_t zone = zones_[k][hwy::PopCount(banks_[k].ends & (inside_[k] - 1))];
    return Answer::from_bits(Answer::in(zone).bits() &
                             -static_cast<std::uint32_t>(inside_[k] != 0));
  }

  HWY_NOINLINE Answer answer_in_general(std::int32_t i) const {
    const Entry cell = descent_.entry(i);
    if (cell.kind() != Entry::Kind::leaf) {
      return cell.bits == Answer::undecided().bits() ? Answer::undecided() : tree_.answer_of(cell);
    }
    const Leaf leaf(tree_.record(cell));
    return answer_in_leaf(leaf, place_in(leaf, i), tree_.answer_of(leaf.header().cover));
  }

  /// For a point that is undecided, in several zones, or in anything but a leaf of one bank.
  static constexpr std::uint32_t not_simple = 1U << lanes_per_bank;
  static constexpr std::size_t doubles_per_line = 8;
  static constexpr std::size_t squad = 32;
  static constexpr std::size_t prefetch_lead = Descent::step;
  static constexpr std::size_t first_prefetched = 3 * words_per_line;
  static constexpr std::size_t most_prefetched = 32 * words_per_line;

  Descent descent_;
  const Tree& tree_;
  std::uint32_t flips_[squad] = {};
  Bank banks_[squad];
  const std::uint32_t* zones_[squad];
  std::uint32_t inside_[squad];
};

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
