#include "gdal/archive.hpp"

#include <cpl_string.h>
#include <zlib.h>

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "gdal/file_access.hpp"
#include "gdal/messages.hpp"
#include "gdal/zip_check.hpp"

namespace vorojoin {
namespace {

bool named_like_layers(const std::string& name) {
  static const std::set<std::string> extensions{
      "dxf",     "fgb", "gdb",    "geojson", "geojsonl", "geojsons", "gml",
      "gpkg",    "gpx", "json",   "kml",     "mif",      "ndjson",   "ods",
      "parquet", "shp", "sqlite", "tab",     "topojson", "xlsx"};
  return extensions.contains(extension_of(name));
}

/// The members that are data: text files only when there is nothing else, as most are read-mes.
std::vector<std::string> data_members(const std::string& folder, const CPLStringList& members) {
  std::set<std::string> layers;
  std::set<std::string> tables;
  for (int i = 0; i < members.size(); ++i) {
    std::string member = '/' + std::string(members[i]);
    if (member.find("/.") != std::string::npos || member.starts_with("/__MACOSX")) {
      continue;
    }
    if (const std::size_t database = member.find(".gdb/"); database != std::string::npos) {
      member.resize(database + 4);
    }
    if (named_like_layers(member)) {
      layers.insert(folder + member);
    } else if (named_like_text(member)) {
      tables.insert(folder + member);
    }
  }
  const std::set<std::string>& found = layers.empty() ? tables : layers;
  return {found.begin(), found.end()};
}

std::vector<std::string> zip_members(const std::string& name, const std::string& path) {
  const std::string folder = "/vsizip/{" + name + '}';
  const CPLStringList members(VSIReadDirRecursive(folder.c_str()));
  if (members.empty()) {
    throw Error(path, "the zip has no list of contents", get_a_whole_copy);
  }
  std::vector<std::string> found = data_members(folder, members);
  if (found.empty()) {
    throw Error(path, "the zip holds no file of a known format", "unpack it and name the file");
  }
  check_zip(name, path, [&](const std::string& member, bool packed) {
    const std::string full = folder + '/' + member;
    const auto is_part = [&](const std::string& data) {
      return full.starts_with(without_extension(data) + '.');
    };
    return !(packed && named_like_text(member)) && std::any_of(found.begin(), found.end(), is_part);
  });
  return found;
}

/// GDAL takes a gzip file that stops early for a shorter one.
void check_gzip(const std::string& name, const std::string& path) {
  const VsiFile file(VSIFOpenL(name.c_str(), "rb"));
  std::vector<Bytef> packed(1U << 16U);
  std::vector<Bytef> unpacked(1U << 18U);
  z_stream stream{};
  int status = file ? inflateInit2(&stream, MAX_WBITS + 16) : Z_ERRNO;
  while (status == Z_OK || status == Z_STREAM_END) {
    if (stream.avail_in == 0) {
      stream.next_in = packed.data();
      stream.avail_in = VSIFReadL(packed.data(), 1, packed.size(), file.get());
    }
    if (status == Z_STREAM_END) {
      if (stream.avail_in == 0 || *stream.next_in == 0) {  // Some writers pad with zeros.
        break;
      }
      inflateReset(&stream);
    }
    stream.next_out = unpacked.data();
    stream.avail_out = unpacked.size();
    status = inflate(&stream, Z_NO_FLUSH);
  }
  inflateEnd(&stream);
  if (status != Z_STREAM_END) {
    throw Error(path, "the gzip data does not unpack to its end", get_a_whole_copy);
  }
}

}  // namespace

bool named_like_text(const std::string& name) {
  const std::string extension =
      extension_of(extension_of(name) == "gz" ? without_extension(name) : name);
  return extension == "csv" || extension == "tsv" || extension == "psv" || extension == "txt";
}

std::vector<std::string> data_sets_in(const std::string& name, const std::string& path) {
  if (constexpr std::string_view gzip = "/vsigzip/"; name.starts_with(gzip)) {
    return data_sets_in(name.substr(gzip.size()), path);
  }
  const std::string extension = extension_of(name.substr(0, name.find('?')));
  VSIStatBufL status;
  if (VSIStatL(name.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode)) {
    const auto members = data_members(name, CPLStringList(VSIReadDir(name.c_str())));
    return extension == "gdb" || members.empty() ? std::vector{name} : members;
  }
  const std::string magic = first_bytes(name, 4);
  const bool zipped_format =
      extension == "xlsx" || extension == "xlsm" || extension == "ods" || extension == "kmz";
  if (magic == "PK\3\4") {
    if (!zipped_format) {
      return zip_members(name, path);
    }
    check_zip(name, path, [](const std::string& /*member*/, bool /*packed*/) { return true; });
  }
  if (magic.starts_with("\x1F\x8B")) {
    check_gzip(name, path);
    return {"/vsigzip/" + name};
  }
  return {name};
}

}  // namespace vorojoin
