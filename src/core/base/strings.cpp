#include "core/base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace vorojoin {
namespace {

constexpr auto npos = std::string_view::npos;

char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

/// Where the value that starts at `from` ends: at its closing quote, or else at one of `stops`.
std::size_t end_of_secret(std::string_view text, std::size_t from, std::string_view stops) {
  if (from < text.size() && (text[from] == '\'' || text[from] == '"')) {
    for (std::size_t i = from + 1; i < text.size(); i += text[i] == '\\' ? 2 : 1) {
      if (text[i] == text[from]) {
        return i + 1;
      }
    }
    return text.size();
  }
  return std::min(text.find_first_of(stops, from), text.size());
}

/// password=..., as in connection strings and the queries of signed URLs.
void hide_keyed_secrets(std::string& text) {
  for (const std::string_view key : {"password", "passwd", "pwd", "token", "signature", "sig"}) {
    for (std::size_t at = 0; (at = lower_case(text).find(key, at)) != npos;) {
      at += key.size();
      const std::size_t sign = text.find_first_not_of(' ', at);
      if (sign != npos && text[sign] == '=') {
        const std::size_t from = std::min(text.find_first_not_of(' ', sign + 1), text.size());
        text.replace(from, end_of_secret(text, from, " ") - from, "***");
      }
    }
  }
}

/// scheme://user:password@host
void hide_url_passwords(std::string& text) {
  for (std::size_t at = 0; (at = text.find("://", at)) != npos;) {
    at += 3;
    const std::string_view rest = std::string_view(text).substr(at, text.find(' ', at) - at);
    const std::size_t colon = rest.find(':');
    const std::size_t sign = rest.rfind('@');
    if (sign != npos && colon < sign && colon < rest.find('/')) {
      text.replace(at + colon + 1, sign - colon - 1, "***");
    }
  }
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), to_lower);
  return lower;
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  std::ranges::transform(upper, upper.begin(), [](char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  });
  return upper;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return to_lower(x) == to_lower(y); });
}

std::string_view trimmed(std::string_view text) {
  // find_first_not_of would call memchr for each letter.
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  return text;
}

std::string printable(std::string_view text) {
  std::string line;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool c1_control =
        byte == 0xC2 && i + 1 < text.size() && (text[i + 1] & 0xE0) == 0x80;  // U+0080 to U+009F
    if (c1_control) {
      ++i;
    } else if (byte == '\n' || byte == '\t') {
      line += ' ';
    } else if (byte >= 0x20 && byte != 0x7F) {
      line += text[i];
    }
  }
  hide_keyed_secrets(line);
  hide_url_passwords(line);
  return line;
}

std::string excerpt(std::string_view value) {
  std::size_t length = 60;
  if (value.size() <= length) {
    return fmt::format("\"{}\"", value);
  }
  while (length > 0 && continues_character(value[length])) {
    --length;
  }
  return fmt::format("\"{}...\"", value.substr(0, length));
}

std::string shell_word(std::string_view value) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-.,:=/%+").find(c) != std::string_view::npos;
  };
  if (!value.empty() && std::all_of(value.begin(), value.end(), is_plain)) {
    return std::string(value);
  }
  std::string word = "'";
  for (const char c : value) {
    word += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  }
  return word + "'";
}

std::string with_commas(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", with_commas(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string listed(std::span<const std::string> items, std::size_t most, std::uint64_t total) {
  const std::size_t shown = std::min(most, items.size());
  std::string list;
  for (std::size_t i = 0; i < shown; ++i) {
    list += (i == 0 ? "" : ", ") + items[i];
  }
  const std::uint64_t rest = std::max<std::uint64_t>(total, items.size()) - shown;
  return rest == 0 ? list : fmt::format("{} and {} more", list, with_commas(rest));
}

}  // namespace vorojoin
