#include "io/gdal/shapefile_input.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/geometry/bytes.hpp"
#include "io/gdal/messages.hpp"
#include "io/records/shapefile_records.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t dbf_header_size = 32;

void append_length(std::string& bytes, std::uint64_t length) {
  for (const unsigned shift : {24U, 16U, 8U, 0U}) {
    bytes += static_cast<char>(length / 2 >> shift);
  }
}

[[noreturn]] void refuse_short_part(const std::string& part, const std::string& path) {
  throw Error(path, fmt::format("the .{} is shorter than its header says", extension_of(part)),
              get_a_whole_copy);
}

/// The length that a .shp or .shx declares and has.
std::uint64_t checked_length(const std::string& part, const std::string& path) {
  const std::string header = first_bytes(part, shp_header_bytes);
  if (header.size() < shp_header_bytes ||
      size_of_file(part) < bytes_counted_by(header.substr(24))) {
    refuse_short_part(part, path);
  }
  return std::max(bytes_counted_by(header.substr(24)), std::uint64_t{shp_header_bytes});
}

struct DbfHeader {
  std::uint64_t records;
  std::uint64_t size;
  unsigned char language;
};

DbfHeader checked_dbf(const std::string& part, const std::string& path) {
  const std::string bytes = first_bytes(part, dbf_header_size);
  if (bytes.size() < dbf_header_size) {
    refuse_short_part(part, path);
  }
  std::string_view numbers = std::string_view(bytes).substr(4);
  const DbfHeader header{pop_bytes<std::uint32_t>(numbers), pop_bytes<std::uint16_t>(numbers),
                         static_cast<unsigned char>(bytes[29])};
  if (size_of_file(part) < header.size + header.records * pop_bytes<std::uint16_t>(numbers)) {
    refuse_short_part(part, path);
  }
  return header;
}

std::string rebuilt_index(const std::string& shp, const std::string& path) {
  const std::uint64_t length = checked_length(shp, path);
  const VsiFile file(VSIFOpenL(shp.c_str(), "rb"));
  std::string entries;
  std::string record(8, '\0');
  for (std::uint64_t at = shp_header_bytes; at < length;
       at += 8 + bytes_counted_by(record.substr(4))) {
    if (VSIFSeekL(file.get(), at, SEEK_SET) != 0 ||
        VSIFReadL(record.data(), 8, 1, file.get()) != 1) {
      refuse_short_part(shp, path);
    }
    append_length(entries, at);
    entries.append(record, 4, 4);
  }
  std::string index_length;
  append_length(index_length, shp_header_bytes + entries.size());
  return first_bytes(shp, shp_header_bytes).replace(24, 4, index_length) + entries;
}

/// GDAL can rebuild a .shx only by writing it beside the input.
std::string copy_with_index(const std::string& shp, const std::string& path,
                            const MemoryFolder& scratch) {
  // In a folder of its own, as two shapefiles of one zip may share a name.
  const std::string stem = fmt::format("{:x}/{}", std::hash<std::string>()(shp),
                                       without_extension(CPLGetFilename(shp.c_str())));
  scratch.write(stem + ".shx", rebuilt_index(shp, path));
  for (const char* extension : {"shp", "dbf", "prj", "cpg"}) {
    if (const std::string part = sidecar_of(shp, extension); !part.empty()) {
      scratch.write(stem + '.' + extension, first_bytes(part, size_of_file(part).value_or(0)));
    }
  }
  return scratch / (stem + ".shp");
}

/// By majority, as a writer that cuts text at the field's width may split a character.
bool mostly_utf8(std::string_view text) {
  const auto beyond_ascii = [](unsigned char byte) { return byte > 127; };
  std::int64_t lead = 0;
  for (const auto* at = text.begin();
       (at = std::find_if(at, text.end(), beyond_ascii)) != text.end();) {
    const auto* const end = std::find_if_not(at, text.end(), beyond_ascii);
    lead += CPLIsUTF8(std::string(at, end).c_str(), -1) != FALSE ? 1 : -1;
    at = end;
  }
  return lead >= 0;
}

std::optional<std::string> undeclared_encoding(const std::string& dbf, const DbfHeader& header) {
  constexpr unsigned char system_code_page = 0x57;  // Written by default, whatever the text is.
  constexpr std::size_t sample_size = 1U << 20U;
  if (!sidecar_of(dbf, "cpg").empty() ||
      (header.language != 0 && header.language != system_code_page)) {
    return std::nullopt;
  }
  const std::string sample = first_bytes(dbf, sample_size);
  std::string text = sample.substr(std::min<std::size_t>(header.size, sample.size()));
  for (std::size_t at = dbf_header_size;
       at + 32 < std::min<std::size_t>(header.size, sample.size()); at += 32) {
    text.append(" ").append(sample, at, 11);  // A field's name.
  }
  return mostly_utf8(text) ? "" : "CP1252";
}

}  // namespace

ShapefileInput prepare_shapefile(const std::string& name, const std::string& path,
                                 const LayerRequest& request, const MemoryFolder& scratch,
                                 Notices& notices) {
  ShapefileInput input{name};
  checked_length(name, path);
  if (sidecar_of(name, "shx").empty()) {
    input.name = copy_with_index(name, path, scratch);
    notices.note(path, "there is no .shx; its index was rebuilt in memory");
  }
  const std::uint64_t shapes =
      (checked_length(sidecar_of(input.name, "shx"), path) - shp_header_bytes) / shp_entry_bytes;

  const std::string dbf = sidecar_of(input.name, "dbf");
  if (dbf.empty()) {
    notices.warn(path, "there is no .dbf beside it, so it has no fields");
    return input;
  }
  const DbfHeader header = checked_dbf(dbf, path);
  if (header.records != shapes) {
    throw Error(path,
                fmt::format("it has {} but its .dbf has {}", counted(shapes, "shape"),
                            counted(header.records, "record")),
                "the parts do not belong together: get a whole copy");
  }
  input.encoding = request.encoding.empty() ? undeclared_encoding(dbf, header) : request.encoding;
  if (request.encoding.empty() && input.encoding == "CP1252") {
    notices.note(
        path,
        fmt::format("no encoding is declared; read as Windows-1252 (--{}-encoding states another)",
                    request.role));
  }
  return input;
}

}  // namespace vorojoin
