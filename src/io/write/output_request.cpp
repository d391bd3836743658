#include "io/write/output_request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/crs_text.hpp"
#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/layer_crs.hpp"
#include "io/write/output_format.hpp"
#include "io/write/writers.hpp"

namespace vorojoin {
namespace {

bool has_only_own_options(const OutputRequest& request, const Format& format) {
  const auto listed_option = [&](const std::string& option) {
    return format.own_options.has(lower_case(option.substr(0, option.find('='))));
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
  const Format& format = format_for(request);
  const std::string& crs = schema.points.crs_wkt;
  if (format.writer == Format::Writer::csv) {
    return open_csv_writer(request, std::move(schema), notices);
  }
  if (const auto epoch = CrsText::split(crs).epoch; epoch && !format.has(Format::holds_epoch)) {
    notices.warn(request.path,
                 fmt::format("it cannot hold the coordinates' epoch, {}; GeoPackage can", *epoch));
  }
  const bool transforms = format.has(Format::only_wgs84) && !crs.empty() && !is_wgs84(crs);
  if (transforms) {
    notices.warn(
        request.path,
        fmt::format(
            "{} is always WGS 84, so the coordinates were transformed; GeoJSON keeps their CRS",
            format.name));
  }
  switch (!transforms && has_only_own_options(request, format) ? format.writer
                                                               : Format::Writer::gdal) {
    case Format::Writer::geopackage:
      return open_geopackage_writer(request, std::move(schema), notices);
    case Format::Writer::geojson:
      return open_geojson_writer(request, std::move(schema), notices);
    default:
      return open_ogr_writer(request, std::move(schema), notices);
  }
}

}  // namespace vorojoin
