#pragma once

#include <vector>

#include "core/base/notices.hpp"
#include "engine/crs/transform.hpp"

namespace vorojoin {

/// Names the operations that moved the points, and warns of a ballpark one and of a better one
/// whose grid is not installed. The same operation may be listed more than once.
void tell_operations(const Geodesy& geodesy, const Crs& from, const Crs& to,
                     std::vector<Operation> used, Notices& notices);

}  // namespace vorojoin
