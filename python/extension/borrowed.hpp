#pragma once

#include <string>

namespace vorojoin {

// The extension links neither PROJ nor GEOS. It calls those that pyproj and shapely have loaded, so
// that a process has one version of each, with one set of grids.

/// `module` is the file of an extension that links the library, and is loaded.
void borrow_proj(const std::string& module, const std::string& data_folders);
void borrow_geos(const std::string& module);

}  // namespace vorojoin
