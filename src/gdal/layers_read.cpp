#include "gdal/layers_read.hpp"

#include <algorithm>
#include <filesystem>
#include <mutex>
#include <set>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/setup.hpp"

namespace vorojoin {
namespace {

std::mutex layers_read_mutex;
std::set<std::pair<std::string, std::string>> layers_read;

}  // namespace

void note_layer_read(const std::string& path, const std::string& layer) {
  const std::scoped_lock lock(layers_read_mutex);
  layers_read.emplace(path, layer);
}

void check_layer_not_read(const std::string& path, const std::string& layer) {
  const std::scoped_lock lock(layers_read_mutex);
  const bool was_read = std::any_of(layers_read.begin(), layers_read.end(), [&](const auto& read) {
    std::error_code error;
    const bool both_databases = is_connection_string(read.first) && is_connection_string(path);
    return equal_ignoring_case(read.second, layer) &&
           (both_databases || std::filesystem::equivalent(read.first, path, error));
  });
  if (was_read) {
    throw Error(path, "writing layer " + excerpt(layer) + " would destroy an input",
                "choose another name with --output-layer");
  }
}

}  // namespace vorojoin
