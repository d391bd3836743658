#include "records.hpp"

namespace vorojoin {

void fuzz(std::string_view bytes) { fuzz_records("NMEA", bytes); }

}  // namespace vorojoin
