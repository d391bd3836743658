#include "join/conclusion.hpp"

#include "join/diagnosis.hpp"

namespace vorojoin {

void conclude(Inputs& inputs, const Tally& tally, Predicate predicate, Notices& notices) {
  inputs.finish();
  tally.check_against(inputs.points(), input_name(inputs.request().points.paths.front()));
  tally.tell(notices);
  if (predicate != Predicate::touches) {
    explain_few_matches(inputs, tally, notices);
  }
}

}  // namespace vorojoin
