#include "index/words.hpp"

#include <sys/mman.h>

#include <new>

namespace vorojoin {

Words::Words(std::size_t size) : size_(size) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t wanted = size * sizeof(std::uint32_t);
  const std::size_t alignment = wanted >= huge_page / 2 ? huge_page : cache_line;
  const std::size_t bytes = (wanted / alignment + 1) * alignment;
  words_.reset(static_cast<std::uint32_t*>(std::aligned_alloc(alignment, bytes)));
  if (!words_) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) {
    madvise(words_.get(), bytes, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace vorojoin
