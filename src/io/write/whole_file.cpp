#include "io/write/whole_file.hpp"

#include "io/write/text_output.hpp"

namespace vorojoin {

void write_whole_file(const std::string& path, std::string_view content) {
  TextOutput(path, /*overwrite=*/true, "").commit(0, content);
}

}  // namespace vorojoin
