#include "io/shapefile/shapefile_parts.hpp"

#include <minizip/unzip.h>

#include <algorithm>
#include <filesystem>
#include <utility>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/formats/format.hpp"
#include "io/text/input_file.hpp"

namespace vorojoin {
namespace {

struct CloseZip {
  void operator()(unzFile zip) const { unzClose(zip); }
};
using LocalZip = std::unique_ptr<void, CloseZip>;

class LocalZipMember final : public ByteStream {
 public:
  LocalZipMember(std::string path, const std::string& name)
      : path_(std::move(path)), zip_(unzOpen64(path_.c_str())) {
    expect(zip_ && unzLocateFile(zip_.get(), name.c_str(), 1) == UNZ_OK &&
           unzOpenCurrentFile(zip_.get()) == UNZ_OK);
  }

  std::size_t read(std::span<char> buffer) override {
    const int size = ended_ ? 0
                            : unzReadCurrentFile(zip_.get(), buffer.data(),
                                                 std::min<std::size_t>(buffer.size(), 1U << 30U));
    if (size == 0 && !std::exchange(ended_, true)) {
      // Minizip compares the checksum only of a member that had all its bytes.
      expect(unzeof(zip_.get()) == 1 && unzCloseCurrentFile(zip_.get()) == UNZ_OK);
    }
    expect(size >= 0);
    return size;
  }

 private:
  void expect(bool sound) const {
    if (!sound) {
      throw Error(path_, "a member cannot be unpacked", get_a_whole_copy);
    }
  }

  std::string path_;
  LocalZip zip_;
  bool ended_ = false;
};

/// Nothing if the list is damaged.
std::vector<std::string> files_in_local_zip(const std::string& path) {
  const LocalZip zip(unzOpen64(path.c_str()));
  std::vector<std::string> names;
  int status = zip ? unzGoToFirstFile(zip.get()) : UNZ_BADZIPFILE;
  for (; status == UNZ_OK; status = unzGoToNextFile(zip.get())) {
    char name[4096] = {};
    unzGetCurrentFileInfo64(zip.get(), nullptr, name, sizeof name - 1, nullptr, 0, nullptr, 0);
    if (!std::string_view(name).ends_with('/')) {
      names.emplace_back(name);
    }
  }
  return status == UNZ_END_OF_LIST_OF_FILE ? names : std::vector<std::string>();
}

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
    return std::make_unique<LocalZipMember>(path_, names_.at(extension));
  }
  return stream_of(InputFile::open(names_.at(extension), path_));
}

}  // namespace vorojoin
