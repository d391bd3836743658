#include "index/filter_kernels.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "index/filter_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, lanes_per_mask>;
using Integers = hn::CappedTag<std::int32_t, 16>;

/// Zeroes the words past the end of an array. As floats they may be subnormal, which is slow.
HWY_INLINE hn::Vec<Floats> load_lanes(const std::uint32_t* words, hn::Mask<Floats> used) {
  return hn::IfThenElseZero(
      used, hn::BitCast(Floats(), hn::LoadU(hn::RebindToUnsigned<Floats>(), words)));
}

/// Bits 0 to 15 are the lanes that flip, from `first` on; bit 16 is set if any is undecided.
HWY_INLINE std::uint32_t test_lanes(const Leaf& leaf, std::uint32_t first, Point local,
                                    float tolerance) {
  const Floats d;
  const auto u = hn::Set(d, static_cast<float>(local.x));
  const auto v = hn::Set(d, static_cast<float>(local.y));
  const auto limit = hn::Set(d, tolerance);
  const std::uint32_t count = std::min(leaf.header().lanes - first, lanes_per_mask);
  std::uint32_t result = 0;
  for (std::uint32_t k = 0; k < lanes_per_mask && (k == 0 || k < count); k += hn::Lanes(d)) {
    const auto used = hn::FirstN(d, count - k);
    const auto normal_x = load_lanes(leaf.array(LaneArray::normal_x) + first + k, used);
    const auto normal_y = load_lanes(leaf.array(LaneArray::normal_y) + first + k, used);
    const auto offset = load_lanes(leaf.array(LaneArray::offset) + first + k, used);
    const auto low = load_lanes(leaf.array(LaneArray::low) + first + k, used);
    const auto high = load_lanes(leaf.array(LaneArray::high) + first + k, used);
    const auto side = hn::MulAdd(normal_x, u, hn::MulSub(normal_y, v, offset));
    // Positive when all three are, and clearly negative as soon as one is.
    const auto least = hn::Min(hn::Min(hn::Sub(v, low), hn::Sub(high, v)), side);
    std::uint8_t flips[8] = {};
    hn::StoreMaskBits(d, hn::And(used, hn::Gt(least, limit)), flips);
    const bool undecided = !hn::AllFalse(d, hn::AndNot(hn::Gt(hn::Abs(least), limit), used));
    result |= static_cast<std::uint32_t>(flips[0] | flips[1] << 8U) << k |
              static_cast<std::uint32_t>(undecided) << lanes_per_mask;
  }
  return result;
}

HWY_INLINE float tolerance_of(const Leaf& leaf, double margin) {
  // Twice the margin is more than enough to absorb the rounding of this sum. The frame's NaN, where
  // there is one, makes every comparison fail.
  return static_cast<float>(lane_tolerance + 2 * margin * leaf.header().frame.scale);
}

bool test_all_lanes(const Leaf& leaf, Point point, double margin, std::span<LaneMask> flips) {
  const Point local = leaf.header().frame.local(point);
  const float tolerance = tolerance_of(leaf, margin);
  std::uint32_t any = 0;
  for (std::size_t i = 0; i < flips.size(); ++i) {
    const std::uint32_t result = test_lanes(leaf, i * lanes_per_mask, local, tolerance);
    flips[i] = static_cast<LaneMask>(result);
    any |= result;
  }
  return any >> lanes_per_mask == 0;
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
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      const auto kind = hn::And(hn::LoadU(d, entries_ + i), kind_mask);
      const auto chosen = AtNode ? hn::Eq(kind, kind_mask) : hn::Gt(kind, hn::Zero(d));
      hn::StoreU(hn::Compress(hn::Iota(d, static_cast<std::int32_t>(i)), chosen), d,
                 selected_ + count);
      count += hn::CountTrue(d, chosen);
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

  void test_leaves(const double* x, const double* y, std::size_t count) {
    constexpr std::size_t lead = 8;
    for (std::size_t k = 0; k < count + lead; ++k) {
      if (k < count) {
        const std::uint32_t* const record = tree_.record(entry(selected_[k]));
        for (std::size_t word = 0; word < Tree::padding; word += 16) {
          hwy::Prefetch(record + word);
        }
      }
      if (k >= lead) {
        const std::int32_t i = selected_[k - lead];
        entries_[i] = static_cast<std::int32_t>(answer(entry(i), {x[i], y[i]}).bits());
      }
    }
  }

  HWY_INLINE Answer answer(Entry cell, Point point) {
    if (HWY_UNLIKELY(cell.kind() != Entry::Kind::leaf)) {
      return cell.bits == undecided ? Answer::undecided() : tree_.answer_of(cell);
    }
    const Leaf leaf(tree_.record(cell));
    const LeafHeader& header = leaf.header();
    if (HWY_LIKELY(header.lanes <= lanes_per_mask && header.cover.bits == 0)) {
      const std::uint32_t flips =
          test_lanes(leaf, 0, header.frame.local(point), tolerance_of(leaf, margin_));
      const std::uint32_t inside = groups_inside(header, flips);
      if (HWY_LIKELY((flips >> lanes_per_mask | (inside & (inside - 1))) == 0)) {
        const LeafGroup group = leaf.group(std::popcount(header.ends & (inside - 1)));
        return Answer::from_bits(Answer::in(group.zone).bits() &
                                 -static_cast<std::uint32_t>(inside != 0));
      }
    }
    return answer_in_general(cell, point);
  }

  HWY_NOINLINE Answer answer_in_general(Entry cell, Point point) {
    const Leaf leaf(tree_.record(cell));
    flips_.resize(leaf.mask_count());
    return test_all_lanes(leaf, point, margin_, flips_)
               ? leaf.answer(flips_, tree_.answer_of(leaf.header().cover))
               : Answer::undecided();
  }

  Entry entry(std::int32_t i) const { return {static_cast<std::uint32_t>(entries_[i])}; }

  /// As an Entry this is a cover at address 0, which no record has.
  static constexpr std::int32_t undecided = Answer::undecided().bits();

  const Tree& tree_;
  double margin_;
  std::int32_t margin_units_;
  std::vector<LaneMask> flips_;
  HWY_ALIGN std::int32_t columns_[capacity];
  HWY_ALIGN std::int32_t rows_[capacity];
  /// The bits of a point's column and row that the margin could change.
  HWY_ALIGN std::int32_t unsteady_bits_[capacity];
  HWY_ALIGN std::int32_t entries_[capacity];
  HWY_ALIGN std::int32_t selected_[capacity + step];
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
HWY_EXPORT(test_all_lanes);

void filter_points(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers) {
  HWY_DYNAMIC_DISPATCH(filter_blocks)(tree, x, y, margin, answers);
}

bool filter_lanes(const Leaf& leaf, Point point, std::span<LaneMask> flips) {
  return HWY_DYNAMIC_DISPATCH(test_all_lanes)(leaf, point, 0, flips);
}

}  // namespace vorojoin
#endif
