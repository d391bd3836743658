#pragma once

#include <string>

#include "io/gdal/file_access.hpp"

namespace vorojoin {

/// GDAL reads a URL in ranges, which small servers and most APIs do not offer. Returns `name` if it
/// can be read so or is no URL, and else the name of a whole copy in `scratch`, with its sidecars.
/// Errors call it `path`.
std::string with_random_access(const std::string& name, const std::string& path,
                               const MemoryFolder& scratch);

}  // namespace vorojoin
