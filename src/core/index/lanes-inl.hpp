// What the filters do to a vector of lanes.

// Highway's guard, which lets a header in once for each instruction set.
#if defined(VOROJOIN_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef VOROJOIN_LANES_INL
#undef VOROJOIN_LANES_INL
#else
#define VOROJOIN_LANES_INL
#endif

#include <hwy/highway.h>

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

}  // namespace vorojoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
