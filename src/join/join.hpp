#pragma once

#include <cstdint>
#include <string>

#include "join/assigner.hpp"
#include "join/census.hpp"
#include "join/pipeline.hpp"
#include "join/tally.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

enum class JoinKind : std::uint8_t { left, inner, anti };

struct JoinRules {
  MatchRules matching;
  JoinKind kind = JoinKind::left;
  std::string prefix;
};

struct JoinOutcome {
  Counts counts;
  std::uint64_t written = 0;
};

/// Writes each point with the columns of its zone. `census` may be null.
JoinOutcome join(Inputs& inputs, const JoinRules& rules, const OutputRequest& output,
                 Census* census, const Progress& progress, Notices& notices);

}  // namespace vorojoin
