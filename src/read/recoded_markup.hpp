#pragma once

#include <optional>
#include <string>

#include "base/notices.hpp"

namespace vorojoin {

/// GDAL reads JSON and XML only as UTF-8. Returns the content of a file on disk in that encoding if
/// it starts in another, or `encoding` is given; and nothing for any other input.
std::optional<std::string> recoded_markup(const std::string& path, const std::string& encoding,
                                          Notices& notices);

}  // namespace vorojoin
