#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "engine/match/zone_chooser.hpp"

namespace vorojoin {

/// The options that join and summarize share.
OptionGroup match_options();

MatchRules match_rules(const Arguments& arguments);
/// The names in --fields, if it is given.
std::optional<std::vector<std::string>> wanted_fields(const Arguments& arguments);

}  // namespace vorojoin
