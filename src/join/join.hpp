#pragma once

#include <cstdint>
#include <string>

#include "join/inputs.hpp"
#include "join/pipeline.hpp"
#include "join/tally.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

enum class MatchRule : std::uint8_t { first, all };
enum class JoinKind : std::uint8_t { left, inner, anti };

/// The options --predicate, --match, --how, --prefix, --strict.
struct JoinRules {
  Predicate predicate = Predicate::intersects;
  MatchRule match = MatchRule::first;
  JoinKind kind = JoinKind::left;
  std::string prefix;
  bool strict = false;
};

struct JoinOutcome {
  Counts counts;
  std::uint64_t written = 0;
};

/// Writes each point with the columns of its zone.
JoinOutcome join(Inputs& inputs, const JoinRules& rules, const OutputRequest& output,
                 const Progress& progress, Notices& notices);

}  // namespace vorojoin
