#pragma once

#include "cli/arguments.hpp"
#include "commands/inputs/inputs.hpp"

namespace vorojoin {

OptionGroup point_options();
OptionGroup zone_options();

PointRequest point_request(const Arguments& arguments, std::vector<std::string> paths);
/// The last file is the zones; any before it are points. There must be one.
InputRequest input_request(const Arguments& arguments);

}  // namespace vorojoin
