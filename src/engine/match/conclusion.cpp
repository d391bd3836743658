#include "engine/match/conclusion.hpp"

#include "engine/match/diagnosis.hpp"

namespace vorojoin {

void conclude(const Scene& scene, const RunAudit& audit, Predicate predicate) {
  scene.finish();
  audit.check_against(scene.points(), scene.points_side().name);
  audit.tell(scene.notices());
  if (predicate != Predicate::touches) {
    explain_few_matches(scene, audit, scene.notices());
  }
}

}  // namespace vorojoin
