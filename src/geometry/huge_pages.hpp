#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace vorojoin {

inline constexpr std::size_t huge_page = 2 << 20;

/// Asks for the huge pages that fit in this memory, where the system has any. They take fewer
/// faults to fill, and fewer misses to jump about in.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, start, bytes)) {
    madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace vorojoin
