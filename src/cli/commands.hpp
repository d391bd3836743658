#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace vorojoin {

enum class ExitStatus : int { done = 0, failed = 1, wrong_usage = 2, wrong_answer = 3 };

struct Command {
  std::string_view name;
  std::string_view usage;
  /// One line, for the list of commands.
  std::string_view purpose;
  std::string_view example;
  /// Without the options that every command has.
  std::vector<OptionGroup> options;
  ExitStatus (*run)(const Arguments&, Console&);
};

Command join_command();
Command summarize_command();
Command visits_command();
Command validate_command();
Command precompute_command();
Command info_command();

/// Each with the options that every command has, too.
std::vector<Command> commands_with_all_options();

/// Runs the program on its arguments, less its own name, and reports any error.
ExitStatus run_program(const std::vector<std::string>& words);

}  // namespace vorojoin
