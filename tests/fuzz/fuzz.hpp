#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace vorojoin {

inline void require(bool holds, const char* what) {
  if (!holds) {
    std::fprintf(stderr, "not so: %s\n", what);
    std::abort();
  }
}

/// Each fuzzer defines this.
void fuzz(std::string_view bytes);

}  // namespace vorojoin
