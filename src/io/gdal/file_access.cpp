#include "io/gdal/file_access.hpp"

#include <fmt/core.h>

#include <atomic>

#include "core/base/strings.hpp"

namespace vorojoin {

std::optional<std::uint64_t> size_of_file(const std::string& name) {
  VSIStatBufL status;
  if (VSIStatL(name.c_str(), &status) != 0) {
    return std::nullopt;
  }
  return status.st_size;
}

bool is_folder(const std::string& name) {
  VSIStatBufL status;
  return VSIStatL(name.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode);
}

bool is_gzip(const std::string& name) { return first_bytes(name, 2) == "\x1F\x8B"; }

std::string first_bytes(const std::string& name, std::size_t count) {
  const VsiFile file(VSIFOpenL(name.c_str(), "rb"));
  std::string bytes(count, '\0');
  bytes.resize(file ? VSIFReadL(bytes.data(), 1, count, file.get()) : 0);
  return bytes;
}

std::string sidecar_of(const std::string& name, std::string_view extension) {
  const std::string stem = without_extension(name) + '.';
  for (const std::string& spelling : {std::string(extension), upper_case(extension)}) {
    if (size_of_file(stem + spelling)) {
      return stem + spelling;
    }
  }
  return {};
}

MemoryFolder::MemoryFolder() {
  static std::atomic<unsigned> count;
  name_ = fmt::format("/vsimem/vorojoin-{}", count++);
  VSIMkdir(name_.c_str(), 0700);
}

MemoryFolder::~MemoryFolder() { VSIRmdirRecursive(name_.c_str()); }

std::string MemoryFolder::write(std::string_view file, std::string_view content) const {
  std::string name = *this / file;
  const VsiFile output(VSIFOpenL(name.c_str(), "wb"));
  if (!output || VSIFWriteL(content.data(), 1, content.size(), output.get()) != content.size()) {
    throw std::bad_alloc();
  }
  return name;
}

}  // namespace vorojoin
