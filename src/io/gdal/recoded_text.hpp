#pragma once

#include <optional>
#include <string>

#include "core/base/notices.hpp"
#include "io/gdal/layer_request.hpp"
#include "io/gdal/source_file.hpp"

namespace vorojoin {

/// The content of a JSON, XML or CSV file as UTF-8, where GDAL could not read it as it is; else
/// nothing.
std::optional<std::string> recoded_text(const SourceFile& file, const LayerRequest& request,
                                        Notices& notices);

}  // namespace vorojoin
