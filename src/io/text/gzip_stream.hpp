#pragma once

#include <memory>
#include <string>

#include "io/text/byte_stream.hpp"

namespace vorojoin {

/// The bytes of `source`, inflated if they are gzip, of one member or many. `name` is for messages.
std::unique_ptr<PeekStream> without_gzip(std::unique_ptr<ByteStream> source,
                                         const std::string& name);

}  // namespace vorojoin
