#pragma once

// Zips on disk, without GDAL.

#include <memory>
#include <string>
#include <vector>

#include "io/text/byte_stream.hpp"

namespace vorojoin {

/// Nothing if the list is damaged.
std::vector<std::string> files_in_local_zip(const std::string& path);

/// The stream throws Error for damage, at the latest at its end.
std::unique_ptr<ByteStream> open_in_local_zip(const std::string& path, const std::string& name);

}  // namespace vorojoin
