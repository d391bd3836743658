#include "io/gdal/download.hpp"

#include <cpl_conv.h>

#include "core/base/error.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

constexpr std::string_view in_ranges = "/vsicurl/";

bool last_byte_is_readable(const std::string& name, std::uint64_t size) {
  const GdalMessages messages;
  const VsiFile file(VSIFOpenL(name.c_str(), "rb"));
  char byte = 0;
  return size > 0 && file && VSIFSeekL(file.get(), size - 1, SEEK_SET) == 0 &&
         VSIFReadL(&byte, 1, 1, file.get()) == 1 && !messages.failed();
}

std::string download(const std::string& name, const std::string& path,
                     const MemoryFolder& scratch) {
  const std::uint64_t expected = size_of_file(name).value_or(0);
  const GdalMessages messages;
  const VsiFile source(
      VSIFOpenL(("/vsicurl_streaming/" + name.substr(in_ranges.size())).c_str(), "rb"));
  std::string content;
  std::string piece(1U << 16U, '\0');
  while (const std::size_t size =
             source ? VSIFReadL(piece.data(), 1, piece.size(), source.get()) : 0) {
    content.append(piece, 0, size);
  }
  if (messages.failed() || content.empty() || content.size() < expected) {
    throw Error(path, messages.explain("it cannot be fetched whole"), "check the address");
  }
  const std::string file = CPLGetFilename(name.substr(0, name.find('?')).c_str());
  return scratch.write(file.empty() ? "download" : file, content);
}

}  // namespace

std::string with_random_access(const std::string& name, const std::string& path,
                               const MemoryFolder& scratch) {
  if (!name.starts_with(in_ranges) || extension_of(name) == "gdb" ||
      last_byte_is_readable(name, size_of_file(name).value_or(0))) {
    return name;
  }
  if (extension_of(name) == "shp") {
    for (const char* extension : {"shx", "dbf", "prj", "cpg"}) {
      if (const std::string part = sidecar_of(name, extension); !part.empty()) {
        download(part, path, scratch);
      }
    }
  }
  return download(name, path, scratch);
}

}  // namespace vorojoin
