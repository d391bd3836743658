#pragma once

#include <string>

namespace vorojoin {

// Which layers this process has read, so that output to the same place cannot replace one.

void note_layer_read(const std::string& path, const std::string& layer);
/// Throws Error if it was read: in any letter case, by any path to the file, or from any database,
/// as two connection strings may mean the same one.
void check_layer_not_read(const std::string& path, const std::string& layer);

}  // namespace vorojoin
