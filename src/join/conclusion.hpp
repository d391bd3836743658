#pragma once

#include "join/inputs.hpp"
#include "join/tally.hpp"

namespace vorojoin {

/// What every command does after its last batch and before it puts its output in place: checks the
/// counts, and tells the notices what streaming the points found out.
void conclude(Inputs& inputs, const Tally& tally, Predicate predicate, Notices& notices);

}  // namespace vorojoin
