#include "records.hpp"

namespace vorojoin {

void fuzz(std::string_view bytes) {
  for (const char* format : {"GPX", "LIBKML", "TCX"}) {
    fuzz_records(format, bytes);
  }
}

}  // namespace vorojoin
