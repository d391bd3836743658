#include "gdal/layers_read.hpp"

#include <algorithm>
#include <filesystem>
#include <mutex>
#include <set>

#include "base/strings.hpp"

namespace vorojoin {
namespace {

std::mutex layers_read_mutex;
std::set<std::pair<std::string, std::string>> layers_read;

}  // namespace

void note_layer_read(const std::string& path, const std::string& layer) {
  const std::scoped_lock lock(layers_read_mutex);
  layers_read.emplace(path, layer);
}

bool layer_was_read(const std::string& path, const std::string& layer) {
  const std::scoped_lock lock(layers_read_mutex);
  return std::any_of(layers_read.begin(), layers_read.end(), [&](const auto& read) {
    std::error_code error;
    return equal_ignoring_case(read.second, layer) &&
           std::filesystem::equivalent(read.first, path, error);
  });
}

}  // namespace vorojoin
