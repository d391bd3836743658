#include "io/gdal/partial_reply.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "core/columns/coordinate_text.hpp"
#include "io/gdal/file_access.hpp"

namespace vorojoin {
namespace {

/// What a reply says of itself stands before its features or after them.
std::string both_ends_of(const std::string& name) {
  constexpr std::uint64_t end_bytes = 1U << 16U;
  const std::uint64_t size = size_of_file(name).value_or(0);
  std::string last(std::min(size, end_bytes), '\0');
  const VsiFile file(VSIFOpenL(name.c_str(), "rb"));
  const bool found = file && VSIFSeekL(file.get(), size - last.size(), SEEK_SET) == 0;
  last.resize(found ? VSIFReadL(last.data(), 1, last.size(), file.get()) : 0);
  return first_bytes(name, end_bytes) + last;
}

/// The values of each JSON member or XML attribute of that name.
std::vector<std::string_view> values_named(std::string_view text, std::string_view key) {
  std::vector<std::string_view> values;
  for (std::size_t at = 0; (at = text.find(key, at + 1)) != std::string_view::npos;) {
    std::string_view rest = text.substr(at + key.size());
    const std::string_view link = rest.substr(0, rest.find_first_not_of("\"':= \t\r\n"));
    rest.remove_prefix(link.size());
    if (text.find_first_of("\" \t\r\n", at - 1) == at - 1 &&
        link.find_first_of(":=") != std::string_view::npos) {
      values.push_back(rest.substr(0, rest.find_first_of("\"',} \t\r\n")));
    }
  }
  return values;
}

}  // namespace

std::string sign_of_partial_reply(const std::string& name) {
  const std::string text = both_ends_of(name);
  const auto says = [&](std::string_view key, std::string_view value) {
    const std::vector<std::string_view> values = values_named(text, key);
    return std::find(values.begin(), values.end(), value) != values.end();
  };
  const auto number = [&](std::string_view key) {
    const std::vector<std::string_view> values = values_named(text, key);
    return values.empty() ? std::nullopt : parse_plain_number(values.front());
  };
  if (says("exceededTransferLimit", "true")) {
    return "exceededTransferLimit is true";
  }
  const auto matched = number("numberMatched") ? number("numberMatched") : number("totalFeatures");
  const auto returned = number("numberReturned");
  if (matched && returned) {
    return *matched > *returned ? fmt::format("it holds {} of {}", *returned, *matched) : "";
  }
  const bool goes_on = (says("rel", "next") && !values_named(text, "links").empty()) ||
                       (returned && !values_named(text, "next").empty());
  return goes_on ? "it links to a next page" : "";
}

}  // namespace vorojoin
