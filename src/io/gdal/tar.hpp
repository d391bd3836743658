#pragma once

#include "io/gdal/source_file.hpp"

namespace vorojoin {

constexpr std::size_t tar_signature_bytes = 262;

inline bool starts_like_tar(std::string_view start) {
  return start.size() >= tar_signature_bytes && start.substr(257, 5) == "ustar" &&
         start.find('\0') < 257;
}

/// GDAL's name for a temporary zip with the files of a tar, which may be compressed. A tar can only
/// be read from its start, and choosing among members needs them in any order.
std::string tar_as_zip(const SourceFile& tar);

}  // namespace vorojoin
