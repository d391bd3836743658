#include "io/read/text_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/file_access.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/setup.hpp"
#include "io/read/member_choice.hpp"
#include "io/read/point_request.hpp"
#include "io/text/encoding.hpp"
#include "io/text/gzip_stream.hpp"
#include "io/text/input_file.hpp"

namespace vorojoin {
namespace {

enum class Content : std::uint8_t { delimited, zip, other };

Content content_of(PeekStream& bytes, const std::string& path) {
  std::string_view start = bytes.peek(1024);
  if (start.starts_with("PK\3\4")) {
    return Content::zip;
  }
  const std::string extension = extension_of(path);
  if (named_like_text(path)) {
    return Content::delimited;
  }
  for (const std::string_view known : {"shp", "shx", "dbf", "dxf", "mif", "gmt", "gpkg", "xlsx",
                                       "geojson", "json", "gpx", "kml"}) {
    if (extension == known) {
      return Content::other;
    }
  }
  if (!wide_encoding(start).empty()) {
    return start.substr(0, 4).find_first_of("{<") == std::string_view::npos ? Content::delimited
                                                                            : Content::other;
  }
  start = trimmed(start.substr(start.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  // JSON, XML, MapInfo and Parquet, and whatever else is binary.
  const bool other = start.substr(0, 1).find_first_of("{[<\x1E") == 0 ||
                     start.starts_with("PAR1") ||
                     equal_ignoring_case(start.substr(0, 6), "!table") ||
                     start.find('\0') != std::string_view::npos;
  return other ? Content::other : Content::delimited;
}

std::optional<TextInput> table_within(const SourceFile& container, const PointRequest& request,
                                      Notices& notices) {
  const std::optional<SourceFile> table = table_of_points_in(container, request, notices);
  if (!table) {
    return {};
  }
  return TextInput{container.path, [file = *table] { return file.open(); }};
}

/// `gdal_name` gives the name under which GDAL finds the same bytes.
std::optional<TextInput> text_in(const TextInput& input, const PointRequest& request,
                                 Notices& notices, const std::function<std::string()>& gdal_name) {
  const std::string path = input.name.substr(0, is_remote(input.name) ? input.name.find('?') : -1);
  switch (content_of(*without_gzip(input.open(), input.name), path)) {
    case Content::delimited:
      return input;
    case Content::zip:
      return table_within({gdal_name(), input.name}, request, notices);
    case Content::other:
      break;
  }
  return {};
}

TextInput text_from_pipe(const std::string& path, const PointRequest& request, bool reread,
                         Notices& notices) {
  const std::string name = input_name(path);
  auto bytes = std::make_unique<PeekStream>(stream_of(InputFile::open(path, name)));
  const auto refusal = [&] {
    return Error(name, "only delimited text can be read from a pipe", "save it to a file first");
  };
  if (reread || bytes->peek(4) == "PK\3\4") {
    const std::shared_ptr<InputFile> copy = InputFile::spool(*bytes, name);
    const auto text = text_in({name, [copy] { return stream_of(copy); }}, request, notices,
                              [&] { return copy->path(); });
    if (!text) {
      throw refusal();
    }
    return {name, [copy, open = text->open] { return open(); }};
  }
  const auto once =
      std::make_shared<std::unique_ptr<PeekStream>>(without_gzip(std::move(bytes), name));
  if (content_of(**once, path) != Content::delimited) {
    throw refusal();
  }
  return {name, [once] { return std::move(*once); }};
}

}  // namespace

std::optional<TextInput> find_text(const std::string& path, const PointRequest& request,
                                   bool reread, Notices& notices) {
  if (is_connection_string(path)) {
    return {};
  }
  if (path == "-" || path.starts_with("/vsistdin")) {
    return text_from_pipe("-", request, reread, notices);
  }
  // GDAL would take a truncated gzip file for a shorter one.
  if (constexpr std::string_view gzip = "/vsigzip/"; path.starts_with(gzip)) {
    return find_text(path.substr(gzip.size()), request, reread, notices);
  }
  if (path.starts_with("/vsi") || is_remote(path)) {
    std::string name = admit_path(path);
    const GdalMessages ignored;
    // Not every server can send parts of a file, and text needs none.
    const std::string whole = name == path ? name : "/vsicurl_streaming/" + path;
    if (!size_of_file(whole)) {
      return {};
    }
    const SourceFile file = SourceFile::named(whole, path);
    if (is_folder(whole)) {
      return table_within(file, request, notices);
    }
    return text_in({path, [file] { return file.open(); }}, request, notices, [&] { return name; });
  }
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (!exists(status)) {
    return {};
  }
  if (is_directory(status)) {
    return table_within({path, path}, request, notices);
  }
  if (!is_regular_file(status)) {
    return text_from_pipe(path, request, reread, notices);
  }
  return text_in({path, [path] { return stream_of(InputFile::open(path, path)); }}, request,
                 notices, [&] { return path; });
}

TextOptions text_options(const PointRequest& request) {
  return {request.open.location, request.delimiter, request.open.no_header, request.open.encoding};
}

}  // namespace vorojoin
