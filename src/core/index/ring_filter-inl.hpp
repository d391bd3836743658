// Answers points from a RingIndex.

// Highway's guard, which lets a header in once for each instruction set.
#if defined(VOROJOIN_RING_FILTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef VOROJOIN_RING_FILTER_INL
#undef VOROJOIN_RING_FILTER_INL
#else
#define VOROJOIN_RING_FILTER_INL
#endif

#include <cmath>

#include "core/index/box_list.hpp"
#include "core/index/descent-inl.hpp"
#include "core/index/ring_index.hpp"
#include "core/index/whole_ring.hpp"

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

struct RingVerdict {
  bool in_doubt;
  bool inside;
};

using RingLanes = hn::CappedTag<float, 8>;

/// Calls `visit` for each vector of lanes with its first edge, its lanes in use, their values, the
/// tolerance, and the point's height.
template <class Visit>
HWY_INLINE void for_each_side(const WholeRing& ring, Point point, double margin, Visit visit) {
  using Array = WholeRing::Array;
  const RingLanes d;
  const Frame frame = ring.frame();
  const Point local = frame.local(point);
  const auto u = hn::Set(d, static_cast<float>(local.x));
  const auto v = hn::Set(d, static_cast<float>(local.y));
  // A point may lie a little outside the frame, and every error grows at most in proportion.
  const auto reach = hn::Max(hn::Max(hn::Abs(u), hn::Abs(v)), hn::Set(d, 1));
  const auto limit = hn::Mul(reach, hn::Set(d, widened_tolerance(frame, margin)));
  for (std::uint32_t k = 0; k < ring.edges(); k += hn::Lanes(d)) {
    const auto used = hn::FirstN(d, ring.edges() - k);
    const auto normal_x = load_lanes(d, ring.array(Array::normal_x) + k, used);
    const auto normal_y = load_lanes(d, ring.array(Array::normal_y) + k, used);
    const auto offset = load_lanes(d, ring.array(Array::offset) + k, used);
    visit(k, used, hn::MulAdd(normal_x, u, hn::MulSub(normal_y, v, offset)), limit, v);
  }
}

/// The paper's test: the point is inside when no generator is nearer than the centroid.
HWY_INLINE RingVerdict test_convex_ring(const WholeRing& ring, Point point, double margin) {
  const RingLanes d;
  std::uint32_t nearer = 0;
  std::uint32_t not_farther = 0;
  for_each_side(ring, point, margin,
                [&](std::uint32_t /*first*/, auto used, auto side, auto limit, auto /*height*/)
                    HWY_ATTR {
                      nearer |= bits_of(d, hn::Lt(side, hn::Neg(limit)));
                      not_farther |= bits_of(d, hn::AndNot(hn::Gt(side, limit), used));
                    });
  return {nearer == 0 && not_farther != 0, not_farther == 0};
}

/// Counts the edges that the point's ray crosses. docs/algorithm.md says why a tie between the
/// heights of the point and of a vertex needs no care.
HWY_INLINE RingVerdict test_other_ring(const WholeRing& ring, Point point, double margin) {
  const RingLanes d;
  const std::uint32_t edges = ring.edges();
  std::uint64_t to_the_left = 0;
  std::uint64_t starts_above = 0;
  std::uint32_t in_doubt = 0;
  for_each_side(
      ring, point, margin,
      [&](std::uint32_t k, auto used, auto side, auto limit, auto height) HWY_ATTR {
        const auto start_y = load_lanes(d, ring.array(WholeRing::Array::start_y) + k, used);
        in_doubt |= bits_of(d, hn::AndNot(hn::Gt(hn::Abs(side), limit), used));
        to_the_left |= std::uint64_t{bits_of(d, hn::Gt(side, hn::Zero(d)))} << k;
        starts_above |= std::uint64_t{bits_of(d, hn::And(used, hn::Gt(start_y, height)))} << k;
      });
  const std::uint64_t ends_above = starts_above >> 1U | (starts_above & 1U)
                                                            << (edges - 1) % WholeRing::most_edges;
  // The ray meets a rising edge from its left, and a falling one from its right.
  const std::uint64_t crossed = (starts_above ^ ends_above) & (starts_above ^ to_the_left);
  return {in_doubt != 0, hwy::PopCount(crossed) % 2 != 0};
}

class RingFilter {
 public:
  RingFilter(const RingIndex& index, double margin)
      : descent_(index.boxes, margin), index_(index), margin_(margin) {}

  void run(const double* x, const double* y, std::size_t size, Answer* answers) {
    const std::size_t count = descent_.run(x, y, size);
    const std::int32_t* const points = descent_.selected();
    for (std::size_t k = 0; k < Descent::step; ++k) {
      prefetch_list(points[k]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      prefetch_list(points[k + Descent::step]);
      const std::int32_t i = points[k];
      if (HWY_LIKELY(descent_.entry(i).kind() == Entry::Kind::leaf)) {
        add_candidates(i);
      } else {
        answers[i] = Answer::undecided();
      }
      if (candidates_ > most_candidates - BoxList::most_boxes) {
        test_candidates(x, y, answers);
      }
    }
    test_candidates(x, y, answers);
  }

 private:
  static constexpr std::size_t most_candidates = 2 * Descent::capacity;
  static constexpr std::size_t prefetch_lead = 24;
  static constexpr std::size_t room = most_candidates + prefetch_lead;

  /// Prefetching never faults, so it does not matter if the entry holds no address.
  HWY_INLINE void prefetch_list(std::int32_t i) const {
    const std::uint32_t* const words = index_.boxes.record(descent_.entry(i));
    hwy::Prefetch(words);
    hwy::Prefetch(words + words_per_line);
    hwy::Prefetch(words + 2 * words_per_line);
  }

  HWY_INLINE void add_candidates(std::int32_t i) {
    const hn::RebindToUnsigned<Integers> d;
    const BoxList list(index_.boxes.record(descent_.entry(i)));
    const std::uint32_t probe =
        list.probe(descent_.column(i), descent_.row(i), descent_.margin_units());
    for (std::uint32_t k = 0; k < list.count(); k += hn::Lanes(d)) {
#if HWY_TARGET == HWY_SCALAR
      const auto met = hn::FirstN(d, BoxList::meet(list.boxes()[k], probe) ? 1 : 0);
#else
      const hn::Repartition<std::uint8_t, decltype(d)> bytes;
      const auto excess = hn::SaturatedSub(hn::BitCast(bytes, hn::LoadU(d, list.boxes() + k)),
                                           hn::BitCast(bytes, hn::Set(d, probe)));
      const auto met =
          hn::And(hn::FirstN(d, list.count() - k), hn::Eq(hn::BitCast(d, excess), hn::Zero(d)));
#endif
      hn::StoreU(compressed(d, hn::LoadU(d, list.numbers() + k), met), d, addresses_ + candidates_);
      hn::StoreU(hn::Set(d, i), d, points_ + candidates_);
      candidates_ += hn::CountTrue(d, met);
    }
  }

  /// The first line of a ring says how many more to fetch.
  HWY_INLINE void prefetch_start(std::size_t k) const {
    hwy::Prefetch(index_.rings.data() + addresses_[k]);
    hwy::Prefetch(index_.rings.data() + addresses_[k] + words_per_line);
  }

  HWY_INLINE void prefetch_rest(std::size_t k) const {
    const std::uint32_t* const words = index_.rings.data() + addresses_[k];
    const std::size_t last = WholeRing(words).size() - 1;
    hwy::Prefetch(words + last);
    for (std::size_t word = 2 * words_per_line; word < last; word += words_per_line) {
      hwy::Prefetch(words + word);
    }
  }

  void test_candidates(const double* x, const double* y, Answer* answers) {
    std::fill_n(addresses_ + candidates_, prefetch_lead, 0);
    for (std::size_t k = 0; k < prefetch_lead; ++k) {
      prefetch_start(k);
    }
    // Listing the hits first keeps a branch that cannot be foreseen out of the long loop.
    std::size_t hits = 0;
    for (std::size_t k = 0; k < candidates_; ++k) {
      prefetch_start(k + prefetch_lead);
      prefetch_rest(k + prefetch_lead / 2);
      const std::uint32_t i = points_[k];
      const WholeRing ring(index_.rings.data() + addresses_[k]);
      const RingVerdict verdict = ring.is_convex() ? test_convex_ring(ring, {x[i], y[i]}, margin_)
                                                   : test_other_ring(ring, {x[i], y[i]}, margin_);
      if (HWY_UNLIKELY(verdict.in_doubt)) {
        answers[i] = Answer::undecided();
      }
      points_[hits] = i;
      zones_[hits] = ring.zone();
      hits += static_cast<std::size_t>(verdict.inside);
    }
    for (std::size_t k = 0; k < hits; ++k) {
      Answer& answer = answers[points_[k]];
      answer = answer.decided() ? answer.with(zones_[k]) : answer;
    }
    candidates_ = 0;
  }

  Descent descent_;
  const RingIndex& index_;
  double margin_;
  /// A candidate is a point, and the address of a ring whose box it is in.
  std::size_t candidates_ = 0;
  std::uint32_t points_[room];
  std::uint32_t addresses_[room];
  std::uint32_t zones_[room];
};

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
