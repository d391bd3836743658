#pragma once

#include <stdexcept>
#include <string_view>

namespace vorojoin {

/// The data or the system failed: exit status 1. Reads "file: cause; remedy", on one line.
class Error : public std::runtime_error {
 public:
  Error(std::string_view file, std::string_view cause, std::string_view remedy);
};

/// The remedy for a file that cannot be read to its end.
constexpr std::string_view get_a_whole_copy = "it is damaged or cut short: get a whole copy";

/// The command line is wrong whatever the files hold: exit status 2.
class UsageError : public std::runtime_error {
 public:
  explicit UsageError(std::string_view message);
};

/// Whoever read standard output has gone, as `head` does. Ends the run without a message.
class ClosedPipe : public std::exception {};

}  // namespace vorojoin
