#include "gdal/dataset.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <cerrno>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/archive.hpp"
#include "gdal/download.hpp"
#include "gdal/messages.hpp"
#include "gdal/recoded_text.hpp"
#include "gdal/setup.hpp"
#include "gdal/shapefile_input.hpp"

namespace vorojoin {
namespace {

/// The drivers that read only the file they are given and its sidecars. VRT is the one to fear.
constexpr const char* file_drivers[] = {
    "Arrow",       "CSV",        "DGN",          "DXF",        "ESRI Shapefile",
    "ESRIJSON",    "FlatGeobuf", "GeoJSON",      "GeoJSONSeq", "GeoRSS",
    "GML",         "GPKG",       "GPX",          "JML",        "JSONFG",
    "KML",         "LIBKML",     "MapInfo File", "ODS",        "OGR_GMT",
    "OpenFileGDB", "Parquet",    "SQLite",       "TopoJSON",   "XLS",
    "XLSX",        nullptr};

constexpr std::string_view name_the_data = "name the data it refers to instead";

std::string lower_case_start(const std::string& name) {
  return lower_case(first_bytes(name, 1U << 16U));
}

/// Two formats on the list have a way to name other files all the same.
void refuse_references(const std::string& name, const std::string& path) {
  const std::string extension = extension_of(name);
  if (extension == "tab") {
    const std::string text = lower_case_start(name);
    if (text.find("create view") != std::string::npos ||
        text.find("\\isseamless") != std::string::npos) {
      throw Error(path, "it is a MapInfo view, which reads other files", name_the_data);
    }
  }
}

/// Whether a GML file's schema would pull in other files.
bool schema_has_includes(const std::string& name) {
  const std::string schema = sidecar_of(name, "xsd");
  const std::string text =
      schema.empty() ? "" : lower_case(first_bytes(schema, size_of_file(schema).value_or(0)));
  return text.find(":include") != std::string::npos || text.find("<include") != std::string::npos;
}

/// GDAL would take all that follows an unclosed quote for one cell.
void check_quotes_close(const std::string& name, const std::string& path) {
  const VsiFile file(VSIFOpenL(name.c_str(), "rb"));
  std::string piece(1U << 16U, '\0');
  std::uint64_t quotes = 0;
  while (const std::size_t size = file ? VSIFReadL(piece.data(), 1, piece.size(), file.get()) : 0) {
    quotes += std::count(piece.data(), piece.data() + size, '"');
  }
  if (quotes % 2 != 0) {
    throw Error(path, "a quote in it is never closed",
                "get a whole copy, or put the cell in quotes and double the quote inside it");
  }
}

bool takes_option(GDALDriverH driver, const std::string& option) {
  const char* const xml = GDALGetMetadataItem(driver, GDAL_DMD_OPENOPTIONLIST, nullptr);
  std::string list = xml ? xml : "";
  std::replace(list.begin(), list.end(), '"', '\'');
  return list.find("name='" + option.substr(0, option.find('=')) + '\'') != std::string::npos;
}

[[noreturn]] void refuse_unknown_format(const std::string& name, const std::string& path) {
  const std::string start = lower_case_start(name);
  if (start.empty()) {
    throw Error(path, "it is empty or cannot be read", "check the file");
  }
  if (start.find("<ogrvrtdatasource") != std::string::npos) {
    throw Error(path, "it is a VRT, which can read any other file or address", name_the_data);
  }
  if (start.starts_with("par1")) {
    throw Error(path, "this GDAL has no Parquet driver",
                "read it with GeoPandas and use the vorojoin Python package");
  }
  throw Error(path, "it is damaged, or not in a format that vorojoin reads",
              "check the file, or convert it to GeoPackage with ogr2ogr");
}

void check_readable(const std::string& name, const std::string& path) {
  const GdalMessages messages;
  errno = 0;
  VSIStatBufL status;
  if (VSIStatL(name.c_str(), &status) == 0) {
    if (!VSI_ISDIR(status.st_mode) && !VSI_ISREG(status.st_mode)) {
      throw Error(path, "this format cannot be read from a pipe or device",
                  "save it to a file first");
    }
    if (VSI_ISDIR(status.st_mode) || VsiFile(VSIFOpenL(name.c_str(), "rb"))) {
      return;
    }
  }
  if (is_remote(path)) {
    throw Error(path, messages.explain("it cannot be fetched"), "check the address");
  }
  throw Error(path, errno == EACCES ? "permission denied" : "no such file",
              errno == EACCES ? "make it readable" : "check the path");
}

void check_encoding(const LayerRequest& request) {
  if (request.encoding.empty()) {
    return;
  }
  const GdalMessages messages;
  CPLClearRecodeWarningFlags();
  CPLFree(CPLRecode("ab", request.encoding.c_str(), CPL_ENC_UTF8));
  if (messages.failed() || !messages.warnings().empty()) {
    throw UsageError(fmt::format(
        "--{}-encoding: {} is not known; try UTF-8, CP1252 or another name from iconv -l",
        request.role, excerpt(request.encoding)));
  }
}

std::string copy_with_sidecars(const std::string& name, std::string_view content,
                               const MemoryFolder& folder) {
  for (const std::string_view extension : {"csvt", "gfs", "prj", "xsd"}) {
    if (const std::string sidecar = sidecar_of(name, extension); !sidecar.empty()) {
      folder.write(CPLGetFilename(sidecar.c_str()),
                   first_bytes(sidecar, size_of_file(sidecar).value_or(0)));
    }
  }
  return folder.write(CPLGetFilename(name.c_str()), content);
}

int deny_recursion(void* /*unused*/, int action, const char* /*unused*/, const char* /*unused*/,
                   const char* /*unused*/, const char* /*unused*/) {
  if (action != SQLITE_RECURSIVE) {
    return SQLITE_OK;
  }
  CPLError(CE_Failure, CPLE_AppDefined, "a recursive view might never end; save it as a table");
  return SQLITE_DENY;
}

void refuse_recursive_views(GDALDataset& file) {
  const std::string_view format = file.GetDriverName();
  if (format == "GPKG" || format == "SQLite") {
    if (void* const connection = file.GetInternalHandle("SQLITE_HANDLE")) {
      sqlite3_set_authorizer(static_cast<sqlite3*>(connection), deny_recursion, nullptr);
    }
  }
}

}  // namespace

Dataset::Dataset(std::string path, LayerRequest request, Notices& notices,
                 const std::vector<std::string>& open_defaults)
    : path_(std::move(path)), request_(std::move(request)), notices_(notices) {
  std::string name = admit_path(path_);
  check_encoding(request_);
  if (is_connection_string(path_)) {
    open(name, nullptr, {});
    return;
  }
  name = with_random_access(name, path_, scratch_);
  check_readable(name, path_);
  if (const std::optional<std::string> text = recoded_text(name, request_, notices_)) {
    name = copy_with_sidecars(name, *text, scratch_);
    request_.encoding.clear();
  }
  for (const std::string& member : data_sets_in(name, path_)) {
    open_file(member, open_defaults);
  }
}

void Dataset::open_file(std::string name, const std::vector<std::string>& open_defaults) {
  refuse_references(name, path_);
  CPLStringList options;
  if (named_like_text(name)) {
    check_quotes_close(name, path_);
    name.insert(0, "CSV:");
  }
  GDALDriverH driver = GDALIdentifyDriverEx(name.c_str(), GDAL_OF_VECTOR, file_drivers, nullptr);
  if (!driver) {
    refuse_unknown_format(name, path_);
  }
  const std::string_view format = GDALGetDriverShortName(driver);
  if (format == "ESRI Shapefile" && !sidecar_of(name, "shp").empty()) {
    const ShapefileInput input =
        prepare_shapefile(sidecar_of(name, "shp"), path_, request_, scratch_, notices_);
    name = input.name;
    if (input.encoding) {
      options.SetNameValue("ENCODING", input.encoding->c_str());
    }
  } else if (format == "GML") {
    options.SetNameValue("DOWNLOAD_SCHEMA", "NO").SetNameValue("WRITE_GFS", "NO");
    if (schema_has_includes(name)) {
      options.SetNameValue("XSD", (scratch_ / "none.xsd").c_str());
    }
  }
  for (const std::string& option : open_defaults) {
    if (takes_option(driver, option)) {
      options.AddString(option.c_str());
    }
  }
  open(name, file_drivers, options);
}

void Dataset::open(const std::string& name, const char* const* drivers, CPLStringList options) {
  for (const std::string& option : request_.open_options) {
    const std::size_t sign = option.find('=');
    if (sign == std::string::npos) {
      throw UsageError(
          fmt::format("--{}-oo takes NAME=VALUE, not {}", request_.role, excerpt(option)));
    }
    options.SetNameValue(option.substr(0, sign).c_str(), option.c_str() + sign + 1);
  }
  const GdalMessages messages;
  GDALDatasetUniquePtr part(
      GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers, options.List()));
  if (part) {
    refuse_recursive_views(*part);
  }
  const int layer_count = part ? part->GetLayerCount() : 0;
  if (!part || messages.failed()) {
    throw Error(path_, messages.explain("it cannot be opened"),
                drivers ? "if it is damaged or cut short, get a whole copy"
                        : "check the connection string");
  }
  messages.pass_on_warnings(path_, notices_);
  for (int i = 0; i < layer_count; ++i) {
    InputLayer layer{part->GetLayer(i), part->GetLayer(i)->GetName(), part->GetDriverName(),
                     part.get()};
    const auto same_name = [&](const InputLayer& other) { return other.name == layer.name; };
    for (int copy = 2; std::any_of(layers_.begin(), layers_.end(), same_name); ++copy) {
      layer.name = fmt::format("{}_{}", layer.ogr->GetName(), copy);
    }
    layers_.push_back(std::move(layer));
  }
  parts_.push_back(std::move(part));
}

}  // namespace vorojoin
