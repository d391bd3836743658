#pragma once

#include <string>
#include <string_view>

namespace vorojoin {

/// Registers GDAL's drivers, silences it and shuts it off from the network. Call it before any
/// other use of GDAL; only the first call does anything. Thread-safe.
void set_up_gdal();

/// "PG:dbname=gis", "postgresql://...", "WFS:https://...": a database or a service, not a file.
bool is_connection_string(std::string_view path);
/// A URL, or a /vsi path that leads to one.
bool is_remote(std::string_view path);

/// The name under which GDAL reads what the user named as `path`, which may be a URL. Sets GDAL up
/// and opens the network as far as that needs. Never call it with a name found inside a file.
std::string admit_path(const std::string& path);

}  // namespace vorojoin
