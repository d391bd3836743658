#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "io/read/point_request.hpp"
#include "io/text/byte_stream.hpp"
#include "io/text/text_layout.hpp"

namespace vorojoin {

/// Delimited text, wherever it is kept.
struct TextInput {
  /// For messages.
  std::string name;
  std::function<std::unique_ptr<ByteStream>()> open;
};

/// The delimited text that the user named as `path`, or the one table of points in that zip or
/// folder; nothing when it is for GDAL to read. Unless `reread` is set, the input may be opened
/// only once.
std::optional<TextInput> find_text(const std::string& path, const PointRequest& request,
                                   bool reread, Notices& notices);

TextOptions text_options(const PointRequest& request);

}  // namespace vorojoin
