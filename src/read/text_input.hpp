#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "text/byte_stream.hpp"

namespace vorojoin {

/// Delimited text, wherever it is kept.
struct TextInput {
  /// For messages.
  std::string name;
  std::function<std::unique_ptr<ByteStream>()> open;
};

/// The delimited text that the user named as `path`; nothing when that is for GDAL to read.
/// `member` chooses among the files of a zip. Unless `reread` is set, the input may be opened only
/// once.
std::optional<TextInput> find_text(const std::string& path, const std::string& member, bool reread);

}  // namespace vorojoin
