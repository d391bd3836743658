#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "cli/console.hpp"
#include "commands/inputs/inputs.hpp"
#include "engine/match/run_matcher.hpp"

namespace vorojoin {

/// Counts that only one command has, by their name in the file.
using OwnCounts = std::vector<std::pair<std::string, std::uint64_t>>;

/// Writes the summary of a run as JSON, unless `path` is empty.
void write_stats(const std::string& path, const RunCounts& counts, const OwnCounts& own,
                 const Inputs& inputs, const Console& console);

/// For a command that reads no points.
void write_stats(const std::string& path, const OwnCounts& own, const Console& console);

}  // namespace vorojoin
