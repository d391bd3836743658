#include "read/text_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/archive.hpp"
#include "gdal/file_access.hpp"
#include "gdal/messages.hpp"
#include "gdal/setup.hpp"
#include "read/point_source.hpp"
#include "text/encoding.hpp"
#include "text/gzip_stream.hpp"
#include "text/input_file.hpp"

namespace vorojoin {
namespace {

/// A file behind GDAL's virtual file systems, which take a failed read for the end.
class VsiStream final : public ByteStream {
 public:
  VsiStream(const std::string& vsi_name, std::string name) : name_(std::move(name)) {
    const GdalMessages messages;
    size_ = size_of_file(vsi_name).value_or(0);
    file_.reset(VSIFOpenL(vsi_name.c_str(), "rb"));
    if (!file_) {
      throw Error(name_, messages.explain("it cannot be opened"), "check the path or address");
    }
  }

  std::size_t read(std::span<char> buffer) override {
    const GdalMessages messages;
    const std::size_t size = VSIFReadL(buffer.data(), 1, buffer.size(), file_.get());
    offset_ += size;
    if (messages.failed() || (size == 0 && offset_ < size_)) {
      throw Error(name_, messages.explain("reading failed after " + counted(offset_, "byte")),
                  get_a_whole_copy);
    }
    return size;
  }

  std::optional<double> progress() const override {
    if (size_ == 0) {
      return {};
    }
    return std::min(1.0, static_cast<double>(offset_) / static_cast<double>(size_));
  }

 private:
  std::string name_;
  VsiFile file_;
  std::uint64_t size_ = 0;
  std::uint64_t offset_ = 0;
};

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

std::string base_name(const std::string& member) { return member.substr(member.rfind('/') + 1); }

/// The one text file of a zip; nothing when the zip holds other formats.
std::optional<std::string> text_member(const std::string& zip, const std::string& path,
                                       const std::string& wanted) {
  set_up_gdal();
  const GdalMessages ignored;
  const std::vector<std::string> all = data_sets_in(zip, path);
  if (!named_like_text(all.front())) {
    return {};
  }
  std::vector<std::string> found = all;
  std::erase_if(found, [&](const std::string& member) {
    const std::string stem = lower_case(without_extension(base_name(member)));
    if (wanted.empty()) {
      return all.size() > 1 && (stem.starts_with("readme") || stem.starts_with("licen"));
    }
    return stem != lower_case(wanted) && !lower_case(member).ends_with('/' + lower_case(wanted));
  });
  if (found.size() != 1) {
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const std::string& member : all) {
      names.push_back(excerpt(member.substr(member.rfind("}/") + 2)));
    }
    throw Error(path, "the zip holds " + counted(all.size(), "text file"),
                "choose with --points-layer from " + listed(names));
  }
  return found.front();
}

TextInput text_behind_vsi(const std::string& vsi_name, const std::string& name) {
  return {name, [=] { return std::make_unique<VsiStream>(vsi_name, name); }};
}

/// `gdal_name` gives the name under which GDAL finds the same bytes.
std::optional<TextInput> text_in(const TextInput& input, const std::string& member,
                                 const std::function<std::string()>& gdal_name) {
  const std::string path = input.name.substr(0, is_remote(input.name) ? input.name.find('?') : -1);
  switch (content_of(*without_gzip(input.open(), input.name), path)) {
    case Content::delimited:
      return input;
    case Content::zip:
      if (const auto found = text_member(gdal_name(), input.name, member)) {
        return text_behind_vsi(*found, input.name);
      }
      break;
    case Content::other:
      break;
  }
  return {};
}

TextInput text_from_pipe(const std::string& path, const std::string& member, bool reread) {
  const std::string name = input_name(path);
  auto bytes = std::make_unique<PeekStream>(stream_of(InputFile::open(path, name)));
  const auto refusal = [&] {
    return Error(name, "only delimited text can be read from a pipe", "save it to a file first");
  };
  if (reread || bytes->peek(4) == "PK\3\4") {
    const std::shared_ptr<InputFile> copy = InputFile::spool(*bytes, name);
    const auto text =
        text_in({name, [copy] { return stream_of(copy); }}, member, [&] { return copy->path(); });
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

std::optional<TextInput> find_text(const std::string& path, const std::string& member,
                                   bool reread) {
  if (is_connection_string(path)) {
    return {};
  }
  if (path == "-" || path.starts_with("/vsistdin")) {
    return text_from_pipe("-", member, reread);
  }
  // GDAL would take a truncated gzip file for a shorter one.
  if (constexpr std::string_view gzip = "/vsigzip/"; path.starts_with(gzip)) {
    return find_text(path.substr(gzip.size()), member, reread);
  }
  if (path.starts_with("/vsi") || is_remote(path)) {
    std::string name = admit_path(path);
    const GdalMessages ignored;
    // Not every server can send parts of a file, and text needs none.
    const std::string whole = name == path ? name : "/vsicurl_streaming/" + path;
    VSIStatBufL status;
    if (VSIStatL(whole.c_str(), &status) != 0 || VSI_ISDIR(status.st_mode)) {
      return {};
    }
    return text_in(text_behind_vsi(whole, path), member, [&] { return name; });
  }
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (!exists(status) || is_directory(status)) {
    return {};
  }
  if (!is_regular_file(status)) {
    return text_from_pipe(path, member, reread);
  }
  return text_in({path, [path] { return stream_of(InputFile::open(path, path)); }}, member,
                 [&] { return path; });
}

}  // namespace vorojoin
