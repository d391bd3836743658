#pragma once

#include <memory>
#include <string>

#include "io/text/byte_stream.hpp"

namespace vorojoin {

constexpr std::string_view gzip_signature = "\x1F\x8B";

/// Inflates one member or many. `name` is for messages.
std::unique_ptr<ByteStream> without_gzip(std::unique_ptr<PeekStream> source,
                                         const std::string& name);

}  // namespace vorojoin
