#pragma once

#include "base/notices.hpp"
#include "join/inputs.hpp"
#include "join/tally.hpp"

namespace vorojoin {

/// When few or no points matched, tries the usual mistakes on a sample of them, and warns of the
/// one that explains it, with the option that mends it.
void explain_few_matches(const Inputs& inputs, const Tally& tally, Notices& notices);

}  // namespace vorojoin
