#include "io/read/own_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/formats/record_reading.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/file_access.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/setup.hpp"
#include "io/gdal/tar.hpp"
#include "io/read/member_choice.hpp"
#include "io/read/point_request.hpp"
#include "io/read/record_input.hpp"
#include "io/records/formats.hpp"
#include "io/text/compression.hpp"
#include "io/text/encoding.hpp"
#include "io/text/input_file.hpp"
#include "io/text/live_stream.hpp"
#include "io/text/text_points.hpp"

namespace vorojoin {
namespace {

enum class Content : std::uint8_t { delimited, archive, other };

Content content_of(PeekStream& bytes, const std::string& path) {
  std::string_view start = bytes.peek(1024);
  if (start.starts_with("PK\3\4") || starts_like_tar(start)) {
    return Content::archive;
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

/// `gdal_name` gives the name under which GDAL finds the same bytes.
std::vector<OwnInput> inputs_in(const OwnInput& input, const PointRequest& request,
                                Notices& notices, const std::function<std::string()>& gdal_name) {
  const std::string path = input.name.substr(0, is_remote(input.name) ? input.name.find('?') : -1);
  std::unique_ptr<PeekStream> bytes = decompressed(input.open(), input.name);
  const Content content = content_of(*bytes, path);
  if (content == Content::archive) {
    return members_with_points({gdal_name(), input.name}, request, notices);
  }
  if (const Format* const format = record_format_of(*bytes, path)) {
    const auto records =
        read_records_of_points(*format, std::move(bytes), input.name, request.open);
    if (!records) {
      return {};
    }
    return {{input.name, nullptr, records}};
  }
  return content == Content::delimited ? std::vector{input} : std::vector<OwnInput>();
}

/// Lines above a header may hide the location for a while, so a refusal waits for as many as tail
/// starts with.
bool is_live_start(std::string_view lines, const PointRequest& request, const std::string& path) {
  constexpr std::ptrdiff_t lines_of_tail = 10;
  PeekStream bytes(std::make_unique<MemoryStream>(lines));
  if (const Format* const format = record_format_of(bytes, path)) {
    return format->read_records == read_nmea && request.open.location.empty();
  }
  if (content_of(bytes, path) != Content::delimited) {
    return false;
  }
  try {
    Notices told_when_read_again;
    const TextPoints points(std::make_unique<MemoryStream>(lines), input_name(path),
                            text_options(request), told_when_read_again);
    return points.layer().expected_rows && points.layer().encoding == "UTF-8";
  } catch (const Error&) {
    if (std::ranges::count(lines, '\n') >= lines_of_tail) {
      throw;
    }
    return false;
  }
}

std::vector<OwnInput> inputs_in_pipe(const std::string& path, const PointRequest& request,
                                     bool reread, Notices& notices) {
  const std::string name = input_name(path);
  const std::shared_ptr<InputFile> pipe = InputFile::open(path, name);
  const auto suffices = [&](std::string_view lines) { return is_live_start(lines, request, path); };
  std::unique_ptr<PeekStream> bytes = decompressed(
      request.answers_at_once && !reread ? live_stream_of(pipe, suffices) : stream_of(pipe), name);
  const auto read_once = [&] {
    return [once = std::make_shared<std::unique_ptr<PeekStream>>(std::move(bytes))] {
      return std::move(*once);
    };
  };
  const Content content = content_of(*bytes, path);
  std::vector<OwnInput> inputs;
  if (const Format* const format =
          content == Content::archive ? nullptr : record_format_of(*bytes, path)) {
    if (bytes->live_start() > 0) {
      inputs = {{.name = name, .open = read_once(), .is_live_nmea = true}};
    } else if (auto records =
                   read_records_of_points(*format, std::move(bytes), name, request.open)) {
      inputs = {{name, nullptr, std::move(records)}};
    }
  } else if (content == Content::archive || (content == Content::delimited && reread)) {
    const std::shared_ptr<InputFile> copy = InputFile::spool(*bytes, name);
    inputs = inputs_in({name, [copy] { return stream_of(copy); }}, request, notices,
                       [&] { return copy->path(); });
    for (OwnInput& input : inputs) {
      input.open = [copy, open = input.open] { return open(); };
    }
  } else if (content == Content::delimited) {
    inputs = {{name, read_once()}};
  }
  if (inputs.empty()) {
    throw Error(name, "what it holds cannot be read from a pipe", "save it to a file first");
  }
  return inputs;
}

}  // namespace

std::vector<OwnInput> find_own_inputs(const std::string& path, const PointRequest& request,
                                      bool reread, Notices& notices) {
  if (is_connection_string(path)) {
    return {};
  }
  if (path == "-" || path.starts_with("/vsistdin")) {
    return inputs_in_pipe("-", request, reread, notices);
  }
  // GDAL would take a truncated gzip file for a shorter one.
  if (constexpr std::string_view gzip = "/vsigzip/"; path.starts_with(gzip)) {
    return find_own_inputs(path.substr(gzip.size()), request, reread, notices);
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
      return members_with_points(file, request, notices);
    }
    return inputs_in({path, [file] { return file.open(); }}, request, notices,
                     [&] { return name; });
  }
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (!exists(status)) {
    return {};
  }
  if (is_directory(status)) {
    return members_with_points({path, path}, request, notices);
  }
  if (!is_regular_file(status)) {
    return inputs_in_pipe(path, request, reread, notices);
  }
  return inputs_in({path, [path] { return stream_of(InputFile::open(path, path)); }}, request,
                   notices, [&] { return path; });
}

TextOptions text_options(const PointRequest& request) {
  return {request.open.location, request.delimiter, request.open.no_header, request.open.encoding};
}

}  // namespace vorojoin
