#include "records.hpp"

namespace vorojoin {

void fuzz(std::string_view bytes) {
  fuzz_records("GeoJSON", bytes);
  fuzz_records("GeoJSON", bytes, true);
}

}  // namespace vorojoin
