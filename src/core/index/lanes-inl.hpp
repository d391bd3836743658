// What the filters do to a vector of lanes.

// Highway's guard, which lets a header in once for each instruction set.
#if defined(VOROJOIN_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef VOROJOIN_LANES_INL
#undef VOROJOIN_LANES_INL
#else
#define VOROJOIN_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace vorojoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Zeroes the words past the end of an array. As floats they may be subnormal, which is slow.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_lanes(Tag d, const std::uint32_t* words, hn::Mask<Tag> used) {
  return hn::IfThenElseZero(used, hn::BitCast(d, hn::LoadU(hn::RebindToUnsigned<Tag>(), words)));
}

/// For up to 16 lanes.
template <class Tag>
HWY_INLINE std::uint32_t bits_of(Tag d, hn::Mask<Tag> mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(d, mask, bytes);
  return bytes[0] | bytes[1] << 8U;
}

/// For each set of up to eight lanes, their numbers.
alignas(32) inline constexpr auto lanes_in_set = [] {
  std::array<std::array<std::int32_t, 8>, 256> sets{};
  for (unsigned set = 0; set < sets.size(); ++set) {
    for (unsigned rest = set, place = 0; rest != 0; rest &= rest - 1) {
      sets[set][place++] = std::countr_zero(rest);
    }
  }
  return sets;
}();

/// Moves the chosen 32-bit lanes to the front. Without AVX-512, Highway 1.0's Compress copies its
/// table to the stack at each call, which took a quarter of a look-up.
template <class Tag>
HWY_INLINE hn::Vec<Tag> compressed(Tag d, hn::Vec<Tag> lanes, hn::Mask<Tag> chosen) {
  if constexpr (hn::MaxLanes(Tag()) > 8) {
    return hn::Compress(lanes, chosen);
  } else {
    return hn::TableLookupLanes(lanes,
                                hn::SetTableIndices(d, lanes_in_set[bits_of(d, chosen)].data()));
  }
}

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
