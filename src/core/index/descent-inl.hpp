// Finds the cells of many points at once.

// Highway's guard, which lets a header in once for each instruction set.
#if defined(VOROJOIN_DESCENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef VOROJOIN_DESCENT_INL
#undef VOROJOIN_DESCENT_INL
#else
#define VOROJOIN_DESCENT_INL
#endif

#include <hwy/cache_control.h>

#include <algorithm>
#include <limits>
#include <span>

#include "core/index/lanes-inl.hpp"
#include "core/index/tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

using Integers = hn::CappedTag<std::int32_t, 16>;

/// Takes points down a tree a block at a time and stage by stage. The loads of one stage do not
/// depend on each other, so their cache misses overlap. A filter adds the last stage.
class Descent {
 public:
  static constexpr std::size_t capacity = 512;
  /// Sizes of blocks are a multiple of this.
  static constexpr std::size_t step = 16;

  Descent(const Tree& tree, double margin)
      : tree_(tree),
        margin_(margin),
        margin_units_(
            margin > 0 ? static_cast<std::int32_t>(std::min(margin * tree.grid.scale + 2, 0x1p29))
                       : 0) {}

  /// Finds each point's cell, and returns how many are neither settled nor off the grid.
  std::size_t run(const double* x, const double* y, std::size_t size) {
    find_units(x, y, size);
    read_root(size);
    descend(select<true>(size));
    const std::size_t count = select<false>(size);
    // Padding the list spares loops that look ahead a test for its end.
    std::fill_n(selected_ + count, step, 0);
    return count;
  }

  /// The points that were counted, and then a step of zeros.
  const std::int32_t* selected() const { return selected_; }
  /// Answer::undecided if the point is within the margin of another cell.
  Entry entry(std::int32_t i) const { return {static_cast<std::uint32_t>(entries_[i])}; }
  const std::int32_t* entries() const { return entries_; }
  std::int32_t column(std::int32_t i) const { return columns_[i]; }
  std::int32_t row(std::int32_t i) const { return rows_[i]; }
  std::int32_t margin_units() const { return margin_units_; }

 private:
  /// Points beyond the bounds, and strays, get the complement of their answer as their column.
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
      const auto column = hn::Sub(hn::Round(hn::Mul(x, scale)), hn::Set(d, grid.origin.x));
      const auto row = hn::Sub(hn::Round(hn::Mul(y, scale)), hn::Set(d, grid.origin.y));
      const auto in_units = hn::And(
          hn::And(hn::Ge(column, hn::Zero(d)), hn::Lt(column, hn::Set(d, grid.unit_columns()))),
          hn::And(hn::Ge(row, hn::Zero(d)), hn::Lt(row, hn::Set(d, grid.unit_rows()))));
      const auto otherwise = hn::IfThenElse(in_bounds, hn::Set(d, ~undecided), hn::Set(d, ~0));
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElse(in_units, column, otherwise)), narrow,
                 columns_ + i);
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElseZero(in_units, row)), narrow, rows_ + i);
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
      hn::StoreU(hn::IfThenElse(beyond, hn::Not(column),
                                hn::IfThenElse(steady, entry, hn::Set(d, undecided))),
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
      hn::StoreU(compressed(d, numbers, chosen), d, selected_ + count);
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

  /// As an Entry this is a cover at address 0, which no record has.
  static constexpr std::int32_t undecided = Answer::undecided().bits();

  const Tree& tree_;
  double margin_;
  std::int32_t margin_units_;
  HWY_ALIGN std::int32_t columns_[capacity];
  HWY_ALIGN std::int32_t rows_[capacity];
  /// The bits of a point's column and row that the margin could change.
  HWY_ALIGN std::int32_t unsteady_bits_[capacity];
  HWY_ALIGN std::int32_t entries_[capacity];
  HWY_ALIGN std::int32_t selected_[capacity + step];
};

/// Calls `filter.run(x, y, size, answers)` for each block, with the last one padded.
template <class Filter>
void filter_in_blocks(Filter& filter, std::span<const double> x, std::span<const double> y,
                      std::span<Answer> answers) {
  const std::size_t whole = x.size() - x.size() % Descent::step;
  for (std::size_t i = 0; i < whole; i += Descent::capacity) {
    filter.run(&x[i], &y[i], std::min(Descent::capacity, whole - i), &answers[i]);
  }
  if (whole < x.size()) {
    double last_x[Descent::step];
    double last_y[Descent::step] = {};
    Answer last_answers[Descent::step];
    std::fill_n(last_x, Descent::step, std::numeric_limits<double>::quiet_NaN());
    std::copy(x.begin() + whole, x.end(), last_x);
    std::copy(y.begin() + whole, y.end(), last_y);
    std::copy(answers.begin() + whole, answers.end(), last_answers);
    filter.run(last_x, last_y, Descent::step, last_answers);
    std::copy_n(last_answers, x.size() - whole, answers.begin() + whole);
  }
}

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
