#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace vorojoin {

/// ASCII letters in lower case; other bytes as they are.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
/// Without leading and trailing spaces, tabs and line breaks.
std::string_view trimmed(std::string_view text);

/// Safe to show on a terminal or in a log: one line, no control characters, no passwords.
/// Error and Notices pass every message through it.
std::string printable(std::string_view text);
/// A value from a file, in quotes and cut to a length that suits a message.
std::string excerpt(std::string_view value);
/// For an option that is to be pasted: in quotes if a shell needs them.
std::string shell_word(std::string_view value);
/// "564,516".
std::string with_commas(std::uint64_t number);
/// "1 zone", "263 zones".
std::string counted(std::uint64_t number, std::string_view noun);
/// "a, b, c and 7 more", naming at most `most` of `total` items (all of `items` when 0).
std::string listed(std::span<const std::string> items, std::size_t most = 12,
                   std::uint64_t total = 0);

}  // namespace vorojoin
