#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace vorojoin {

/// Bytes that can be read from anywhere, by any number of threads. Reading throws Error.
struct RandomBytes {
  std::uint64_t size = 0;
  std::function<void(std::uint64_t offset, std::span<char> buffer)> read;

  static RandomBytes of_local_file(const std::string& path);
  static RandomBytes in_memory(std::string bytes);
};

}  // namespace vorojoin
