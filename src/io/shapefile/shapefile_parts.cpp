#include "io/shapefile/shapefile_parts.hpp"

#include <algorithm>
#include <filesystem>
#include <vector>

#include "core/base/strings.hpp"
#include "io/formats/format.hpp"
#include "io/text/input_file.hpp"
#include "io/text/local_zip.hpp"

namespace vorojoin {
namespace {

constexpr const char* parts_read[] = {"shp", "shx", "dbf", "prj", "cpg"};

}  // namespace

ShapefileParts::ShapefileParts(const std::string& path) : path_(path) {
  std::error_code ignored;
  if (path.ends_with(".zip") && std::filesystem::is_regular_file(path, ignored)) {
    list_zip();
  } else if (path.ends_with(".shp")) {
    for (const std::string extension : parts_read) {
      for (const std::string& spelling : {extension, upper_case(extension)}) {
        const std::string name = without_extension(path) + '.' + spelling;
        if (std::filesystem::is_regular_file(name, ignored)) {
          names_.emplace(extension, name);
        }
      }
    }
  }
  layer_name_ = has("shp") ? std::filesystem::path(names_.at("shp")).stem() : "";
}

void ShapefileParts::list_zip() {
  const std::vector<std::string> members = files_in_local_zip(path_);
  const auto shp = std::ranges::find_if(members, [](const std::string& name) {
    return name.ends_with(".shp") && ('/' + name).find("/.") == std::string::npos &&
           std::ranges::all_of(name, [](unsigned char c) { return c < 128 && c != '\\'; });
  });
  const std::string stem = shp == members.end() ? "" : without_extension(*shp) + '.';
  for (const std::string& name : members) {
    const bool is_beside = !stem.empty() && name.starts_with(stem);
    const std::string ending = is_beside ? lower_case(name.substr(stem.size())) : "";
    const bool is_read = std::ranges::count(parts_read, ending) > 0;
    if (!is_beside || (is_read ? !(name.ends_with(ending) || name.ends_with(upper_case(ending))) ||
                                     !names_.emplace(ending, name).second
                               : input_format_named_like(name) || ending.ends_with("zip"))) {
      names_.clear();
      return;
    }
  }
}

std::unique_ptr<ByteStream> ShapefileParts::open(const std::string& extension) const {
  if (path_.ends_with(".zip")) {
    return open_in_local_zip(path_, names_.at(extension));
  }
  return stream_of(InputFile::open(names_.at(extension), path_));
}

}  // namespace vorojoin
