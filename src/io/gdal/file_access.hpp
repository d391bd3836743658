#pragma once

#include <cpl_vsi.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include "io/formats/format.hpp"

namespace vorojoin {

// Files as GDAL sees them: on disk, in an archive or behind a URL.

struct CloseVsiFile {
  void operator()(VSILFILE* file) const { static_cast<void>(VSIFCloseL(file)); }
};
using VsiFile = std::unique_ptr<VSILFILE, CloseVsiFile>;

/// Absent when there is no such file.
std::optional<std::uint64_t> size_of_file(const std::string& name);
bool is_folder(const std::string& name);
bool is_gzip(const std::string& name);

/// Fewer bytes when the file is shorter, and none when it cannot be read.
std::string first_bytes(const std::string& name, std::size_t count);
/// The file beside `name` that has this extension in lower or upper case; empty when none has.
std::string sidecar_of(const std::string& name, std::string_view extension);

/// A folder in GDAL's memory file system that goes when this does.
class MemoryFolder {
 public:
  MemoryFolder();
  ~MemoryFolder();
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;

  std::string operator/(std::string_view file) const { return name_ + '/' + std::string(file); }

  /// Returns the file's name for GDAL.
  std::string write(std::string_view file, std::string_view content) const;

 private:
  std::string name_;
};

}  // namespace vorojoin
