#pragma once

#include <optional>
#include <string>

#include "core/base/notices.hpp"

namespace vorojoin {

/// GDAL drops the data of a placemark that no schema declares, that stands beside declared data, or
/// whose name it takes for another's. Returns the KML with all such data in a form that GDAL keeps;
/// nothing if there is none. `kml` is UTF-8. Messages call the file `path`.
std::optional<std::string> with_kml_data_kept(const std::string& kml, const std::string& path,
                                              Notices& notices);

}  // namespace vorojoin
