#include "core/base/error.hpp"

#include <fmt/core.h>

#include "core/base/strings.hpp"

namespace vorojoin {

Error::Error(std::string_view file, std::string_view cause, std::string_view remedy)
    : std::runtime_error(printable(fmt::format("{}: {}; {}", file, cause, remedy))) {}

UsageError::UsageError(std::string_view message) : std::runtime_error(printable(message)) {}

}  // namespace vorojoin
