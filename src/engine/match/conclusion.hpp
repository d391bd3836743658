#pragma once

#include "engine/match/run_audit.hpp"
#include "engine/match/scene.hpp"

namespace vorojoin {

/// What every command does after its last batch and before it puts its output in place: checks the
/// counts, and tells the notices what streaming the points found out.
/// There is an audit for each location.
void conclude(const Scene& scene, std::span<const RunAudit> audits, Predicate predicate);

}  // namespace vorojoin
