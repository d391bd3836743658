#pragma once

#include <stdexcept>
#include <string_view>

namespace vorojoin {

/// The data or the system failed: exit status 1. Reads "file: cause; remedy", on one line.
class Error : public std::runtime_error {
 public:
  Error(std::string_view file, std::string_view cause, std::string_view remedy);
};

/// The command line is wrong whatever the files hold: exit status 2.
class UsageError : public std::runtime_error {
 public:
  explicit UsageError(std::string_view message);
};

/// Whoever read standard output has gone, as `head` does. Ends the run without a message.
class ClosedPipe : public std::exception {};

}  // namespace vorojoin
