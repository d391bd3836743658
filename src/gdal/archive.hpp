#pragma once

#include <string>
#include <vector>

namespace vorojoin {

/// GDAL's names for the data sets in the file it knows as `name`: the members of a zip, at any
/// depth; the content of a gzip file, checked to its end; the shapefiles in a folder; or else the
/// file itself. Errors call the file `path`.
std::vector<std::string> data_sets_in(const std::string& name, const std::string& path);

/// Whether the extension is one of delimited text.
bool named_like_text(const std::string& name);

}  // namespace vorojoin
