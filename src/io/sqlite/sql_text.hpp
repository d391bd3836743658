#pragma once

#include <string>
#include <string_view>

namespace vorojoin {

inline std::string enclosed_in(char quote, std::string_view text) {
  std::string enclosed(1, quote);
  for (const char c : text) {
    enclosed.append(c == quote ? 2 : 1, c);
  }
  return enclosed + quote;
}

/// A table's or column's name as SQL writes it.
inline std::string sql_name(std::string_view name) { return enclosed_in('"', name); }
inline std::string sql_string(std::string_view text) { return enclosed_in('\'', text); }

}  // namespace vorojoin
