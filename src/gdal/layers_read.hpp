#pragma once

#include <string>

namespace vorojoin {

// Which layers this process has read, so that output to the same GeoPackage cannot replace one.

void note_layer_read(const std::string& path, const std::string& layer);
/// By any path or link to the file, and in any letter case.
bool layer_was_read(const std::string& path, const std::string& layer);

}  // namespace vorojoin
