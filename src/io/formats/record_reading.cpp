#include "io/formats/record_reading.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/records/unicode_text.hpp"

namespace vorojoin {

const Format* record_format_of(PeekStream& bytes, const std::string& path) {
  const Format* const named = input_format_named_like(path);
  if (named != nullptr && named->read_records == nullptr && named->reader != Format::Reader::text) {
    return nullptr;
  }
  const std::string_view start = bytes.peek(1U << 14U);
  const std::string text = narrowed(start);
  for (const Format& format : all_formats()) {
    if (format.starts_like != nullptr &&
        (format.starts_like(start) || (text != start && format.starts_like(text)))) {
      return &format;
    }
  }
  return named != nullptr && named->reader == Format::Reader::records ? named : nullptr;
}

std::shared_ptr<const RecordFile> read_record_file(const Format& format,
                                                   std::unique_ptr<PeekStream> bytes,
                                                   const std::string& path,
                                                   const RecordRequest& request) {
  auto file = std::make_shared<RecordFile>(path, request);
  file->format = format.name;
  try {
    format.read_records(std::move(bytes), *file);
  } catch (const LeftToGdal&) {
    return nullptr;
  } catch (const std::length_error&) {
    throw Error(path, fmt::format("it has more than {} different keys", with_commas(max_columns)),
                "make a list of the objects that are named by ids, or drop keys");
  }
  return file;
}

}  // namespace vorojoin
