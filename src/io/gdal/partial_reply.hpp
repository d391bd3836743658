#pragma once

#include <string>

namespace vorojoin {

/// What says that the server which made this JSON or GML file left features out, such as
/// "exceededTransferLimit is true"; empty if nothing does. `name` is GDAL's for the file.
std::string sign_of_partial_reply(const std::string& name);

}  // namespace vorojoin
