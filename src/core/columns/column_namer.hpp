#pragma once

#include <string>
#include <unordered_set>

#include "core/table/rows.hpp"

namespace vorojoin {

/// Gives added columns names that differ, in any letter case, from those before them.
class ColumnNamer {
 public:
  explicit ColumnNamer(const RowSchema& existing);

  /// `wanted` if it is free, else with zone_ before it, else with _2, _3 and so on after that.
  std::string claim(const std::string& wanted);

  /// Returns whether it was free.
  bool take(std::string_view name);

 private:
  std::unordered_set<std::string> taken_;
};

}  // namespace vorojoin
