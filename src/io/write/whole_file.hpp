#pragma once

#include <string>
#include <string_view>

namespace vorojoin {

/// Writes a small file whole or not at all, replacing an earlier one. "-" is standard output.
void write_whole_file(const std::string& path, std::string_view content);

}  // namespace vorojoin
