#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

OptionGroup output_options(std::string_view what_output_holds);

/// Also refuses an output that cannot be written or would destroy something.
OutputRequest checked_output_request(const Arguments& arguments);

/// Refuses a --stats file that cannot be written, or is an input or the output.
void check_stats_path(const Arguments& arguments, const std::optional<OutputRequest>& output);

/// For the summary.
std::string name_of_output(const OutputRequest& output);

}  // namespace vorojoin
