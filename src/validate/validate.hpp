#pragma once

#include <cstdint>
#include <optional>

#include "join/census.hpp"
#include "join/inputs.hpp"
#include "join/pipeline.hpp"
#include "join/tally.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

struct ValidationOutcome {
  Counts counts;
  /// Pairs of a point and a zone on which vorojoin and GEOS differ, and who was wrong on them.
  std::uint64_t disagreements = 0;
  std::uint64_t vorojoin_wrong = 0;
  std::uint64_t geos_wrong = 0;
};

/// Matches the points, or probes made from the zones if there are none, as a join does, and holds
/// every answer against GEOS. Writes the disagreements to `output`, if given. `census` may be null.
ValidationOutcome validate(Inputs& inputs, bool strict, const std::optional<OutputRequest>& output,
                           Census* census, const Progress& progress, Notices& notices);

}  // namespace vorojoin
