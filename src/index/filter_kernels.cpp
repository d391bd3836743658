#include "index/filter_kernels.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "index/filter_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, lanes_per_bank>;
using Integers = hn::CappedTag<std::int32_t, 16>;

/// Zeroes the words past the end of an array. As floats they may be subnormal, which is slow.
HWY_INLINE hn::Vec<Floats> load_lanes(const std::uint32_t* words, hn::Mask<Floats> used) {
  return hn::IfThenElseZero(
      used, hn::BitCast(Floats(), hn::LoadU(hn::RebindToUnsigned<Floats>(), words)));
}

HWY_INLINE std::uint32_t bits_of(hn::Mask<Floats> mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(Floats(), mask, bytes);
  return bytes[0] | bytes[1] << 8U;
}

/// Tests the bank that starts at lane `first`.
HWY_INLINE BankResult test_lanes(const Leaf& leaf, std::uint32_t first, Point local,
                                 float tolerance) {
  const Floats d;
  const auto u = hn::Set(d, static_cast<float>(local.x));
  const auto v = hn::Set(d, static_cast<float>(local.y));
  const auto limit = hn::Set(d, tolerance);
  const std::uint32_t count = std::min(leaf.lanes() - first, lanes_per_bank);
  std::uint32_t result = 0;
  for (std::uint32_t k = 0; k < lanes_per_bank && (k == 0 || k < count); k += hn::Lanes(d)) {
    const auto used = hn::FirstN(d, count - k);
    const auto normal_x = load_lanes(leaf.array(LaneArray::normal_x) + first + k, used);
    const auto normal_y = load_lanes(leaf.array(LaneArray::normal_y) + first + k, used);
    const auto offset = load_lanes(leaf.array(LaneArray::offset) + first + k, used);
    const auto low = load_lanes(leaf.array(LaneArray::low) + first + k, used);
    const auto high = load_lanes(leaf.array(LaneArray::high) + first + k, used);
    const auto side = hn::MulAdd(normal_x, u, hn::MulSub(normal_y, v, offset));
    // Positive when all three are, and clearly negative as soon as one is.
    const auto least = hn::Min(hn::Min(hn::Sub(v, low), hn::Sub(high, v)), side);
    const std::uint32_t flips = bits_of(hn::And(used, hn::Gt(least, limit)));
    const std::uint32_t undecided = bits_of(hn::AndNot(hn::Gt(hn::Abs(least), limit), used));
    result |= (flips | undecided << lanes_per_bank) << k;
  }
  return result;
}

HWY_INLINE float tolerance_of(const Leaf& leaf, double margin) {
  // Twice the margin is more than enough to absorb the rounding of this sum. The frame's NaN, where
  // there is one, makes every comparison fail.
  return static_cast<float>(lane_tolerance + 2 * margin * leaf.frame().scale);
}

void test_banks(const Leaf& leaf, Point point, std::span<BankResult> results) {
  const Point local = leaf.frame().local(point);
  for (std::uint32_t number = 0; number < results.size(); ++number) {
    results[number] = test_lanes(leaf, number * lanes_per_bank, local, lane_tolerance);
  }
}

Answer answer_in_leaf(const Leaf& leaf, Point point, double margin, Answer covered) {
  const Point local = leaf.frame().local(point);
  const float tolerance = tolerance_of(leaf, margin);
  std::uint32_t open = 0;
  std::uint32_t group = 0;
  for (std::uint32_t number = 0; number < leaf.layout().banks(); ++number) {
    const BankResult flips = test_lanes(leaf, number * lanes_per_bank, local, tolerance);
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

/// Takes points through the tree a block at a time and stage by stage. The loads of one stage do
/// not depend on each other, so their cache misses overlap.
class BlockFilter {
 public:
  static constexpr std::size_t capacity = 512;
  /// Sizes of blocks are a multiple of this.
  static constexpr std::size_t step = 16;

  BlockFilter(const Tree& tree, double margin)
      : tree_(tree),
        margin_(margin),
        margin_units_(
            margin > 0 ? static_cast<std::int32_t>(std::min(margin * tree.grid.scale + 2, 0x1p29))
                       : 0) {}

  /// Returns the bits of an Answer for each point.
  const std::int32_t* run(const double* x, const double* y, std::size_t size) {
    find_units(x, y, size);
    read_root(size);
    descend(select<true>(size));
    test_leaves(x, y, select<false>(size));
    return entries_;
  }

 private:
  /// Points beyond the bounds get column -1.
  void find_units(const double* xs, const double* ys, std::size_t size) {
    const hn::CappedTag<double, 8> d;
    const hn::Rebind<std::int32_t, decltype(d)> narrow;
    const Grid grid = tree_.grid;
    const Box box{grid.bounds.min_x - margin_, grid.bounds.min_y - margin_,
                  grid.bounds.max_x + margin_, grid.bounds.max_y + margin_};
    const auto scale = hn::Set(d, grid.scale);
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      // The next block's points arrive while this one is in the tree.
      __builtin_prefetch(xs + i + capacity, 0, 2);
      __builtin_prefetch(ys + i + capacity, 0, 2);
      const auto x = hn::LoadU(d, xs + i);
      const auto y = hn::LoadU(d, ys + i);
      const auto in_bounds =
          hn::And(hn::And(hn::Ge(x, hn::Set(d, box.min_x)), hn::Le(x, hn::Set(d, box.max_x))),
                  hn::And(hn::Ge(y, hn::Set(d, box.min_y)), hn::Le(y, hn::Set(d, box.max_y))));
      const auto column = hn::Round(hn::Mul(x, scale));
      const auto row = hn::Round(hn::Mul(y, scale));
      const auto clamped_column = hn::Clamp(hn::Sub(column, hn::Set(d, grid.origin.x)), hn::Zero(d),
                                            hn::Set(d, grid.unit_columns() - 1));
      const auto clamped_row = hn::Clamp(hn::Sub(row, hn::Set(d, grid.origin.y)), hn::Zero(d),
                                         hn::Set(d, grid.unit_rows() - 1));
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElse(in_bounds, clamped_column, hn::Set(d, -1))),
                 narrow, columns_ + i);
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElseZero(in_bounds, clamped_row)), narrow,
                 rows_ + i);
    }
  }

  void read_root(std::size_t size) {
    const Integers d;
    const int shift = tree_.grid.root_shift;
    const auto* const root = reinterpret_cast<const std::int32_t*>(tree_.root.data());
    const auto stride = hn::Set(d, tree_.grid.root_columns);
    const auto margin = hn::Set(d, margin_units_);
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      const auto column = hn::LoadU(d, columns_ + i);
      const auto row = hn::LoadU(d, rows_ + i);
      const auto beyond = hn::Lt(column, hn::Zero(d));
      const auto place = hn::Add(hn::Mul(hn::ShiftRightSame(row, shift), stride),
                                 hn::ShiftRightSame(column, shift));
      const auto entry = hn::GatherIndex(d, root, hn::IfThenZeroElse(beyond, place));
      const auto unsteady = hn::Or(hn::Xor(hn::Sub(column, margin), hn::Add(column, margin)),
                                   hn::Xor(hn::Sub(row, margin), hn::Add(row, margin)));
      const auto steady = hn::Eq(hn::ShiftRightSame(unsteady, shift), hn::Zero(d));
      hn::StoreU(unsteady, d, unsteady_bits_ + i);
      hn::StoreU(hn::IfThenZeroElse(beyond, hn::IfThenElse(steady, entry, hn::Set(d, undecided))),
                 d, entries_ + i);
    }
  }

  /// Lists the points that are at a node, or else those that are not settled.
  template <bool AtNode>
  std::size_t select(std::size_t size) {
    const Integers d;
    const auto kind_mask = hn::Set(d, Entry::kind_mask);
    static_assert(static_cast<std::uint32_t>(Entry::Kind::node) == Entry::kind_mask);
    std::size_t count = 0;
    auto numbers = hn::Iota(d, 0);
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      const auto kind = hn::And(hn::LoadU(d, entries_ + i), kind_mask);
      const auto chosen = AtNode ? hn::Eq(kind, kind_mask) : hn::Gt(kind, hn::Zero(d));
      hn::StoreU(hn::Compress(numbers, chosen), d, selected_ + count);
      count += hn::CountTrue(d, chosen);
      numbers = hn::Add(numbers, hn::Set(d, static_cast<std::int32_t>(hn::Lanes(d))));
    }
    return count;
  }

  void descend(std::size_t count) {
    const std::uint32_t* const records = tree_.records.data();
    for (int shift = tree_.grid.root_shift - Node::shift; count > 0; shift -= Node::shift) {
      std::size_t deeper = 0;
      for (std::size_t k = 0; k < count; ++k) {
        const std::int32_t i = selected_[k];
        const std::uint32_t below =
            records[entry(i).address() + Node::place(columns_[i], rows_[i], shift)];
        entries_[i] =
            unsteady_bits_[i] >> shift == 0 ? static_cast<std::int32_t>(below) : undecided;
      }
      for (std::size_t k = 0; k < count; ++k) {
        selected_[deeper] = selected_[k];
        deeper += static_cast<std::size_t>(entry(selected_[k]).kind() == Entry::Kind::node);
      }
      count = deeper;
    }
  }

  /// One point's way through a leaf is a long chain of dependent steps. Taking a squad of points
  /// through each step in turn keeps the processor busy.
  void test_leaves(const double* x, const double* y, std::size_t count) {
    // Padding the list spares the loops a test for its end.
    std::fill_n(selected_ + count, prefetch_lead, 0);
    for (std::size_t k = 0; k < prefetch_lead; ++k) {
      prefetch_record(selected_[k]);
    }
    for (std::size_t first = 0; first < count; first += squad) {
      const std::int32_t* const points = selected_ + first;
      const std::size_t size = std::min(squad, count - first);
      for (std::size_t k = 0; k < size; ++k) {
        prefetch_record(points[k + prefetch_lead]);
        flip_lanes(k, entry(points[k]), {x[points[k]], y[points[k]]});
      }
      combine_flips();
      for (std::size_t k = 0; k < size; ++k) {
        const std::int32_t i = points[k];
        const Answer answer = HWY_LIKELY(inside_[k] != not_simple)
                                  ? simple_answer(k)
                                  : answer_in_general(entry(i), {x[i], y[i]});
        entries_[i] = static_cast<std::int32_t>(answer.bits());
      }
    }
  }

  /// Prefetching never faults, so it does not matter if the entry holds no address.
  HWY_INLINE void prefetch_record(std::int32_t i) const {
    for (std::size_t word = 0; word < Tree::padding; word += words_per_line) {
      hwy::Prefetch(tree_.record(entry(i)) + word);
    }
  }

  HWY_INLINE void flip_lanes(std::size_t k, Entry cell, Point point) {
    flips_[k] = not_simple;
    if (HWY_UNLIKELY(cell.kind() != Entry::Kind::leaf)) {
      return;
    }
    const Leaf leaf(tree_.record(cell));
    if (HWY_UNLIKELY(leaf.lanes() > lanes_per_bank || leaf.cover().bits != 0)) {
      for (std::size_t word = Tree::padding;
           word < std::min(leaf.layout().edges(), most_prefetched); word += words_per_line) {
        hwy::Prefetch(tree_.record(cell) + word);
      }
      return;
    }
    flips_[k] = test_lanes(leaf, 0, leaf.frame().local(point), tolerance_of(leaf, margin_));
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

  HWY_NOINLINE Answer answer_in_general(Entry cell, Point point) const {
    if (cell.kind() != Entry::Kind::leaf) {
      return cell.bits == undecided ? Answer::undecided() : tree_.answer_of(cell);
    }
    const Leaf leaf(tree_.record(cell));
    return answer_in_leaf(leaf, point, margin_, tree_.answer_of(leaf.cover()));
  }

  Entry entry(std::int32_t i) const { return {static_cast<std::uint32_t>(entries_[i])}; }

  /// As an Entry this is a cover at address 0, which no record has.
  static constexpr std::int32_t undecided = Answer::undecided().bits();

  /// For a point that is undecided, in several zones, or in anything but a leaf of one bank.
  static constexpr std::uint32_t not_simple = 1U << lanes_per_bank;
  static constexpr std::size_t squad = 32;
  static constexpr std::size_t prefetch_lead = step;
  static constexpr std::size_t words_per_line = 16;
  static constexpr std::size_t most_prefetched = 32 * words_per_line;

  const Tree& tree_;
  double margin_;
  std::int32_t margin_units_;
  HWY_ALIGN std::int32_t columns_[capacity];
  HWY_ALIGN std::int32_t rows_[capacity];
  /// The bits of a point's column and row that the margin could change.
  HWY_ALIGN std::int32_t unsteady_bits_[capacity];
  HWY_ALIGN std::int32_t entries_[capacity];
  HWY_ALIGN std::int32_t selected_[capacity + step];
  std::uint32_t flips_[squad] = {};
  Bank banks_[squad];
  const std::uint32_t* zones_[squad];
  std::uint32_t inside_[squad];
};

void filter_blocks(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers) {
  BlockFilter filter(tree, margin);
  const auto deliver = [&](std::size_t at, const std::int32_t* bits, std::size_t size) {
    std::memcpy(static_cast<void*>(&answers[at]), bits, size * sizeof(Answer));
  };
  const std::size_t whole = x.size() - x.size() % BlockFilter::step;
  for (std::size_t i = 0; i < whole; i += BlockFilter::capacity) {
    const std::size_t size = std::min(BlockFilter::capacity, whole - i);
    deliver(i, filter.run(&x[i], &y[i], size), size);
  }
  if (whole < x.size()) {
    double last_x[BlockFilter::step];
    double last_y[BlockFilter::step] = {};
    std::fill_n(last_x, BlockFilter::step, std::numeric_limits<double>::quiet_NaN());
    std::copy(x.begin() + whole, x.end(), last_x);
    std::copy(y.begin() + whole, y.end(), last_y);
    deliver(whole, filter.run(last_x, last_y, BlockFilter::step), x.size() - whole);
  }
}

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace vorojoin {

HWY_EXPORT(filter_blocks);
HWY_EXPORT(test_banks);

void filter_points(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers) {
  HWY_DYNAMIC_DISPATCH(filter_blocks)(tree, x, y, margin, answers);
}

void filter_leaf(const Leaf& leaf, Point point, std::span<BankResult> results) {
  HWY_DYNAMIC_DISPATCH(test_banks)(leaf, point, results);
}

}  // namespace vorojoin
#endif
