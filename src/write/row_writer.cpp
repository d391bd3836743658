#include "write/row_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/crs_text.hpp"
#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/layer_crs.hpp"
#include "write/output_format.hpp"
#include "write/writers.hpp"

namespace vorojoin {
namespace {

/// Whether every --co and --lco is one of `names`.
bool only_options(const OutputRequest& request, std::initializer_list<std::string_view> names) {
  const auto listed_option = [&](const std::string& option) {
    return std::find(names.begin(), names.end(), lower_case(option.substr(0, option.find('=')))) !=
           names.end();
  };
  return std::all_of(request.creation_options.begin(), request.creation_options.end(),
                     listed_option) &&
         std::all_of(request.layer_options.begin(), request.layer_options.end(), listed_option);
}

}  // namespace

void check_row_count(const std::string& path, std::uint64_t rows, std::uint64_t rows_due) {
  if (rows != rows_due) {
    throw Error(
        path,
        fmt::format("it would hold {} instead of {}", counted(rows, "row"), with_commas(rows_due)),
        "please report this as a bug");
  }
}

std::unique_ptr<RowWriter> open_writer(const OutputRequest& request, OutputSchema schema,
                                       Notices& notices) {
  const std::string driver = driver_for(request);
  if (driver == "CSV") {
    return open_csv_writer(request, std::move(schema), notices);
  }
  if (const auto epoch = CrsText::split(schema.points.crs_wkt).epoch;
      epoch && driver != "GPKG" && driver != "FlatGeobuf") {
    notices.warn(fmt::format("{}: it cannot hold the coordinates' epoch, {}; GeoPackage can",
                             request.path, *epoch));
  }
  if (driver == "GPKG" && only_options(request, {"description", "geometry_name", "identifier",
                                                 "spatial_index", "version"})) {
    return open_geopackage_writer(request, std::move(schema), notices);
  }
  if (driver == "GeoJSONSeq" && !schema.points.crs_wkt.empty() &&
      !is_wgs84(schema.points.crs_wkt)) {
    notices.warn(request.path +
                 ": GeoJSONSeq is always WGS 84, so the coordinates were transformed; GeoJSON "
                 "keeps their CRS");
  } else if (driver.starts_with("GeoJSON") && only_options(request, {})) {
    return open_geojson_writer(request, std::move(schema), notices);
  }
  return open_ogr_writer(request, std::move(schema), notices);
}

}  // namespace vorojoin
