#pragma once

#include <memory>
#include <string>

#include "core/columns/location_choice.hpp"
#include "core/table/arrow_abi.hpp"
#include "core/table/point_source.hpp"

namespace vorojoin {

/// The points in a stream of record batches, with their location found as in any table. Takes the
/// stream over. Messages call it `name`.
std::unique_ptr<PointSource> open_arrow_points(ArrowArrayStream& stream, std::string name,
                                               const LocationRequest& request, Notices& notices);

}  // namespace vorojoin
