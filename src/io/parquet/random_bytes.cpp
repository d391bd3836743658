#include "io/parquet/random_bytes.hpp"

#include "core/base/error.hpp"
#include "io/text/input_file.hpp"

namespace vorojoin {

RandomBytes RandomBytes::of_local_file(const std::string& path) {
  const std::shared_ptr<InputFile> file = InputFile::open(path, path);
  if (!file->size()) {
    throw Error(path, "Parquet cannot be read from a pipe or device", "save it to a file first");
  }
  return {*file->size(),
          [file](std::uint64_t offset, std::span<char> buffer) { file->read_all(offset, buffer); }};
}

RandomBytes RandomBytes::in_memory(std::string bytes) {
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  return {kept->size(), [kept](std::uint64_t offset, std::span<char> buffer) {
            kept->copy(buffer.data(), buffer.size(), offset);
          }};
}

}  // namespace vorojoin
