#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

namespace vorojoin {

/// An empty folder for one test at a time.
class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directories(path_); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("vorojoin-test-" + std::to_string(getpid()));
};

}  // namespace vorojoin
