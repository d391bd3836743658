#include "io/gdal/readable_form.hpp"

#include <cpl_string.h>
#include <fmt/format.h>

#include <utility>
#include <vector>

#include "core/base/strings.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/esri_json.hpp"
#include "io/gdal/recoded_text.hpp"
#include "io/records/poly.hpp"
#include "io/text/compression.hpp"

namespace vorojoin {
namespace {

/// With the sidecars, in a folder of its own, as two members of a zip may share a name.
std::string mended_copy(const std::string& name, std::string_view content,
                        const MemoryFolder& scratch) {
  const auto place = [&](const std::string& file) {
    return fmt::format("{:x}/{}", std::hash<std::string>()(name), CPLGetFilename(file.c_str()));
  };
  for (const char* extension : {"csvt", "dat", "gfs", "id", "ind", "map", "mid", "prj", "xsd"}) {
    if (const std::string sidecar = sidecar_of(name, extension); !sidecar.empty()) {
      scratch.write(place(sidecar), first_bytes(sidecar, size_of_file(sidecar).value_or(0)));
    }
  }
  return scratch.write(place(name), content);
}

/// GDAL would lose the last letter of each Hebrew text, so it is told that there is no code page.
std::string without_mapinfo_charset(std::string text) {
  constexpr std::string_view hebrew = "windowshebrew";
  for (std::size_t at = 0;
       (at = lower_case(text.substr(0, 4096)).find(hebrew)) != std::string::npos;) {
    text.replace(at, hebrew.size(), "Neutral");
  }
  return text;
}

/// Absent if GDAL reads it rightly as it is. `start` is in lower case.
std::optional<std::string> mended_text(const SourceFile& file, std::string start,
                                       const LayerRequest& request, Notices& notices) {
  const auto has = [&](std::string_view word) { return start.find(word) != std::string::npos; };
  std::optional<std::string> text = recoded_text(file, request, notices);
  if (!text && start.starts_with("\xEF\xBB\xBF{") && has("\"esrigeometry")) {
    text = file.open_unpacked()->rest().substr(3);  // GDAL minds the mark only in Esri JSON.
  }
  start = text ? lower_case(text->substr(0, 4096)) : start;
  const bool esri = trimmed(start).starts_with('{') && (has("\"esrigeometry") || has("\"wkid\"") ||
                                                        has("\"curverings\"") || has("\"rings\""));
  if (esri) {
    const std::string whole = text ? *text : file.open_unpacked()->rest();
    if (auto mended = with_esri_json_spelt_out(whole, file.path, notices)) {
      text = std::move(mended);
    }
  }
  return text;
}

}  // namespace

ReadableFile readable_form(const SourceFile& file, const LayerRequest& request,
                           const MemoryFolder& scratch, Notices& notices) {
  const std::string extension = extension_of(file.name);
  const bool packed = is_gzip(file.name);
  const std::string plain_name(without_compression_ending(file.name));
  if (!packed && is_compressed(first_bytes(file.name, compression_signature_bytes))) {
    const std::string content = file.open_unpacked()->rest();
    if (!is_compressed(content)) {  // A file can unpack to itself.
      return readable_form({mended_copy(plain_name, content, scratch), file.path}, request, scratch,
                           notices);
    }
  }
  if (extension_of(plain_name) == "poly") {
    return {mended_copy(without_extension(plain_name) + ".geojson",
                        poly_as_geojson(file.open_unpacked()->rest(), file.path), scratch)};
  }
  const std::string name = packed ? "/vsigzip/" + file.name : file.name;
  std::string start = lower_case(first_bytes(name, 4096));
  const auto has = [&](std::string_view word) { return start.find(word) != std::string::npos; };
  if ((extension == "tab" || extension == "mif") && has("windowshebrew")) {
    return {mended_copy(file.name, without_mapinfo_charset(file.open()->rest()), scratch),
            "CP1255"};
  }
  if (extension == "dxf" && (has("ansi_1255") || has("ansi_1258"))) {
    return {name, has("ansi_1255") ? "CP1255" : "CP1258"};
  }

  if (const auto text = mended_text(file, std::move(start), request, notices)) {
    return {mended_copy(plain_name, *text, scratch)};
  }
  return {name, extension == "dxf" ? "" : request.encoding};
}

}  // namespace vorojoin
