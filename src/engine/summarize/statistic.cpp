#include "engine/summarize/statistic.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"

namespace vorojoin {

Statistic Statistic::parse(std::string_view text) {
  const std::size_t colon = std::min(text.find(':'), text.size());
  const auto* const name =
      std::find(function_names.begin(), function_names.end(), lower_case(text.substr(0, colon)));
  if (name == function_names.end() || colon + 1 >= text.size()) {
    throw UsageError(
        "--stat takes sum, mean, min, max or distinct and a column, as in sum:fare, not " +
        excerpt(text));
  }
  return {static_cast<Function>(name - function_names.begin()),
          std::string(text.substr(colon + 1))};
}

}  // namespace vorojoin
