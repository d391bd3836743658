#pragma once

#include "engine/match/run_audit.hpp"
#include "engine/match/scene.hpp"

namespace vorojoin {

/// What every command does after its last batch and before it puts its output in place: checks the
/// counts, and tells the notices what streaming the points found out.
void conclude(const Scene& scene, const RunAudit& audit, Predicate predicate);

}  // namespace vorojoin
