#include "read/recoded_markup.hpp"

#include <filesystem>
#include <utility>

#include "base/strings.hpp"
#include "text/encoding.hpp"
#include "text/input_file.hpp"

namespace vorojoin {
namespace {

/// The name in <?xml version="1.0" encoding="..."?>, as a part of `text`; empty when there is none.
std::string_view declared_encoding(std::string_view text) {
  const std::string_view declaration =
      text.substr(0, text.starts_with("<?xml") ? text.find('>') : 0);
  const std::size_t quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string_view::npos) {
    return {};
  }
  const std::string_view rest = declaration.substr(quote + 1);
  return rest.substr(0, rest.find(declaration[quote]));
}

std::string_view without_cut_character(std::string_view text) {
  while (!text.empty() && (text.back() & 0x80) != 0) {
    text.remove_suffix(1);
  }
  return text;
}

std::string all_of_stream(ByteStream& stream) {
  std::string text;
  std::string piece(std::size_t{1} << 16, '\0');
  while (const std::size_t size = stream.fill(piece)) {
    text.append(piece, 0, size);
  }
  return text;
}

}  // namespace

std::optional<std::string> recoded_markup(const std::string& path, const std::string& encoding,
                                          Notices& notices) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    return {};
  }
  auto bytes = std::make_unique<PeekStream>(stream_of(InputFile::open(path, path)));
  const std::string_view start = bytes->peek(std::size_t{1} << 18);
  const bool wide = !wide_encoding(start).empty();
  if ((wide ? start.substr(0, 4) : trimmed(start).substr(0, 1)).find_first_of("{<") ==
      std::string_view::npos) {
    return {};
  }
  // Editors save a file as UTF-8 and leave its declaration as it was.
  std::string declared = lower_case(declared_encoding(start));
  if (declared.starts_with("utf")) {
    declared.clear();
  }
  const std::string& stated = encoding.empty() ? declared : encoding;
  if (stated.empty() && !wide && is_utf8(without_cut_character(start))) {
    return {};
  }
  std::string text = all_of_stream(*decode(std::move(bytes), stated, path, notices).utf8);
  if (!is_utf8(text)) {
    notices.warn(
        path +
        ": some text is not UTF-8 and was read as Windows-1252; --points-encoding states another");
    append_as_utf8(text, std::exchange(text, {}));
  }
  if (const std::string_view name = declared_encoding(text); !name.empty()) {
    text.replace(name.data() - text.data(), name.size(), "UTF-8");
  }
  return text;
}

}  // namespace vorojoin
