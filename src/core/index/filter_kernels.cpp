#include "core/index/filter_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/index/filter_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/index/leaf_filter-inl.hpp"
#include "core/index/ring_filter-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

void filter_by_leaves(const Tree& tree, std::span<const double> x, std::span<const double> y,
                      double margin, std::span<Answer> answers) {
  LeafFilter filter(tree, margin);
  filter_in_blocks(filter, x, y, answers);
}

void filter_by_rings(const RingIndex& index, std::span<const double> x, std::span<const double> y,
                     double margin, std::span<Answer> answers) {
  RingFilter filter(index, margin);
  filter_in_blocks(filter, x, y, answers);
}

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace vorojoin {

HWY_EXPORT(filter_by_leaves);
HWY_EXPORT(filter_by_rings);
HWY_EXPORT(test_banks);

void filter_points(const Tree& tree, std::span<const double> x, std::span<const double> y,
                   double margin, std::span<Answer> answers) {
  HWY_DYNAMIC_DISPATCH(filter_by_leaves)(tree, x, y, margin, answers);
}

void filter_rings(const RingIndex& index, std::span<const double> x, std::span<const double> y,
                  double margin, std::span<Answer> answers) {
  HWY_DYNAMIC_DISPATCH(filter_by_rings)(index, x, y, margin, answers);
}

void filter_leaf(const Leaf& leaf, LeafPlace place, std::span<BankResult> results) {
  HWY_DYNAMIC_DISPATCH(test_banks)(leaf, place, results);
}

}  // namespace vorojoin
#endif
