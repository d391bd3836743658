#include "core/geometry/inclusion_kernels.hpp"

#include <algorithm>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/geometry/inclusion_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Doubles>;

/// Each test maps a point to a number: below -tolerance is inside, above tolerance is outside.
struct Distances {
  std::span<const Point> outer_generators;

  HWY_INLINE Vector operator()(Vector u, Vector v, Vector /*y*/) const {
    const Doubles d;
    Vector nearest_outer = hn::Inf(d);
    for (const Point generator : outer_generators) {
      const Vector du = hn::Sub(u, hn::Set(d, generator.x));
      const Vector dv = hn::Sub(v, hn::Set(d, generator.y));
      nearest_outer = hn::Min(nearest_outer, hn::MulAdd(du, du, hn::Mul(dv, dv)));
    }
    return hn::Sub(hn::MulAdd(u, u, hn::Mul(v, v)), nearest_outer);
  }
};

HWY_INLINE Vector evaluate(const Line& line, Vector u, Vector v) {
  const Doubles d;
  return hn::MulAdd(u, hn::Set(d, line.normal.x),
                    hn::MulSub(v, hn::Set(d, line.normal.y), hn::Set(d, line.offset)));
}

struct Offsets {
  std::span<const Line> lines;

  HWY_INLINE Vector operator()(Vector u, Vector v, Vector /*y*/) const {
    Vector largest = hn::Neg(hn::Inf(Doubles()));
    for (const Line& line : lines) {
      largest = hn::Max(largest, evaluate(line, u, v));
    }
    return largest;
  }
};

struct Crossings {
  std::span<const RisingEdge> edges;

  HWY_INLINE Vector operator()(Vector u, Vector v, Vector y) const {
    const Doubles d;
    Vector clearance = hn::Inf(d);
    auto odd = hn::FirstN(d, 0);
    for (const RisingEdge& edge : edges) {
      const Vector side = evaluate(edge.line, u, v);
      const auto not_below = hn::Ge(y, hn::Set(d, edge.low));
      const auto level = hn::And(not_below, hn::Le(y, hn::Set(d, edge.high)));
      const auto straddles = hn::And(not_below, hn::Lt(y, hn::Set(d, edge.high)));
      odd = hn::Xor(odd, hn::And(straddles, hn::Gt(side, hn::Zero(d))));
      clearance = hn::IfThenElse(level, hn::Min(clearance, hn::Abs(side)), clearance);
    }
    return hn::IfThenElse(odd, hn::Neg(clearance), clearance);
  }
};

template <class Test>
HWY_INLINE void filter_vector(const FilterBatch& batch, const Test& test, const double* xs,
                              const double* ys, Location* locations) {
  const Doubles d;
  const Vector x = hn::LoadU(d, xs);
  const Vector y = hn::LoadU(d, ys);
  const Box& box = batch.bounds;
  const auto in_bounds =
      hn::And(hn::And(hn::Ge(x, hn::Set(d, box.min_x)), hn::Le(x, hn::Set(d, box.max_x))),
              hn::And(hn::Ge(y, hn::Set(d, box.min_y)), hn::Le(y, hn::Set(d, box.max_y))));
  const Vector scale = hn::Set(d, batch.frame.scale);
  const Vector score = test(hn::Mul(hn::Sub(x, hn::Set(d, batch.frame.origin.x)), scale),
                            hn::Mul(hn::Sub(y, hn::Set(d, batch.frame.origin.y)), scale), y);

  const auto inside = hn::Lt(score, hn::Set(d, -batch.tolerance));
  const auto outside = hn::Gt(score, hn::Set(d, batch.tolerance));
  static_assert(Location::outside == Location{0});
  const Vector code =
      hn::IfThenElseZero(hn::AndNot(outside, in_bounds),
                         hn::IfThenElse(inside, hn::Set(d, static_cast<int>(Location::interior)),
                                        hn::Set(d, static_cast<int>(Location::boundary))));
  const hn::Rebind<std::uint8_t, Doubles> bytes;
  hn::StoreU(hn::DemoteTo(bytes, hn::DemoteTo(hn::Rebind<std::int32_t, Doubles>(), code)), bytes,
             reinterpret_cast<std::uint8_t*>(locations));
}

template <class Test>
void filter(const FilterBatch& shared_batch, const Test test) {
  const FilterBatch batch = shared_batch;  // A copy, which stores of bytes cannot alias.
  const std::size_t lanes = hn::Lanes(Doubles());
  std::size_t i = 0;
  for (; i + lanes <= batch.x.size(); i += lanes) {
    filter_vector(batch, test, &batch.x[i], &batch.y[i], &batch.locations[i]);
  }
  double x[8] = {};
  double y[8] = {};
  Location locations[8] = {};
  std::copy(batch.x.begin() + i, batch.x.end(), x);
  std::copy(batch.y.begin() + i, batch.y.end(), y);
  filter_vector(batch, test, x, y, locations);
  std::copy_n(locations, batch.x.size() - i, batch.locations.begin() + i);
}

void by_distance(const FilterBatch& batch, std::span<const Point> outer_generators) {
  filter(batch, Distances{outer_generators});
}

void by_offset(const FilterBatch& batch, std::span<const Line> lines) {
  filter(batch, Offsets{lines});
}

void by_crossings(const FilterBatch& batch, std::span<const RisingEdge> edges) {
  filter(batch, Crossings{edges});
}

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace vorojoin {

HWY_EXPORT(by_distance);
HWY_EXPORT(by_offset);
HWY_EXPORT(by_crossings);

void filter_by_distance(const FilterBatch& batch, std::span<const Point> outer_generators) {
  HWY_DYNAMIC_DISPATCH(by_distance)(batch, outer_generators);
}

void filter_by_offset(const FilterBatch& batch, std::span<const Line> lines) {
  HWY_DYNAMIC_DISPATCH(by_offset)(batch, lines);
}

void filter_by_crossings(const FilterBatch& batch, std::span<const RisingEdge> edges) {
  HWY_DYNAMIC_DISPATCH(by_crossings)(batch, edges);
}

}  // namespace vorojoin
#endif
