#pragma once

#include "io/read/zone_reader.hpp"

namespace vorojoin {

std::unique_ptr<ZoneReader> open_parquet_zones(const ZoneRequest& request, Notices& notices);

}  // namespace vorojoin
