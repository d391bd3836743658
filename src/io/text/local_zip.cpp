#include "io/text/local_zip.hpp"

#include <minizip/unzip.h>

#include <algorithm>
#include <utility>

#include "core/base/error.hpp"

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

}  // namespace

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

std::unique_ptr<ByteStream> open_in_local_zip(const std::string& path, const std::string& name) {
  return std::make_unique<LocalZipMember>(path, name);
}

}  // namespace vorojoin
