#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace vorojoin {

/// One --stat.
struct Statistic {
  enum class Function : std::uint8_t { sum, mean, min, max, distinct };
  static constexpr std::array<std::string_view, 5> function_names{"sum", "mean", "min", "max",
                                                                  "distinct"};

  Function function = Function::sum;
  /// A name, or a number from 1.
  std::string column;

  /// From "sum:fare". Throws UsageError.
  static Statistic parse(std::string_view text);
};

/// A row of a batch and a zone that it counts for. A batch lists them in row order.
struct Hit {
  std::uint32_t row;
  std::uint32_t zone;
};

}  // namespace vorojoin
