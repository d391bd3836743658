#pragma once

#include <functional>
#include <string>

namespace vorojoin {

/// Throws Error if a member of the zip that GDAL knows as `name` does not match its checksum, which
/// GDAL notices only in a packed member that it reads to the end in one go. Only members for which
/// `wanted(member, packed)` holds are read. Errors call the file `path`.
void check_zip(const std::string& name, const std::string& path,
               const std::function<bool(const std::string&, bool)>& wanted);

}  // namespace vorojoin
