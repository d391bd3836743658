#include "io/read/zone_text_column.hpp"

#include <fmt/core.h>
#include <ogr_p.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/table_sample.hpp"
#include "io/gdal/layer_choice.hpp"
#include "io/gdal/layer_crs.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {

GeometryInText parse_zone_text(std::string_view cell) {
  const GdalMessages ignored;
  const std::string text(trimmed(cell));
  GeometryInText parsed;
  if (text.starts_with('{')) {
    parsed.geometry.reset(OGRGeometryFactory::createFromGeoJson(text.c_str()));
  } else if (text.starts_with("00") || text.starts_with("01")) {
    parsed.geometry.reset(OGRGeometryFromHexEWKB(text.c_str(), &parsed.srid, FALSE));
  } else {
    const char* rest = text.c_str();
    if (equal_ignoring_case(text.substr(0, 5), "SRID=") && text.find(';') != std::string::npos) {
      parsed.srid = std::atoi(rest + 5);
      rest += text.find(';') + 1;
    }
    OGRGeometry* geometry = nullptr;
    OGRGeometryFactory::createFromWkt(&rest, nullptr, &geometry);
    parsed.geometry.reset(geometry);
    if (*rest != '\0') {
      parsed.geometry.reset();
    }
  }
  parsed.srid = std::max(parsed.srid, 0);
  return parsed;
}

std::optional<PolygonTextColumn> PolygonTextColumn::find(const Dataset& dataset,
                                                         const InputLayer& layer) {
  const GdalMessages messages(layer.warnings);
  layer.ogr->ResetReading();
  for (std::size_t row = 0; row < rows_sampled; ++row) {
    const OGRFeatureUniquePtr feature(layer.ogr->GetNextFeature());
    messages.check(dataset.path(), "it cannot be read", get_a_whole_copy);
    if (!feature) {
      break;
    }
    for (int field = 0; field < feature->GetFieldCount(); ++field) {
      const GeometryInText parsed = parse_zone_text(feature->GetFieldAsString(field));
      if (holds(parsed.geometry.get(), GeometryKind::polygons)) {
        return PolygonTextColumn(dataset.path(), field, parsed.srid);
      }
    }
  }
  return std::nullopt;
}

std::string PolygonTextColumn::crs_wkt(Notices& notices) const {
  std::string wkt = srid_ == 0 ? "" : crs_wkt_of_code(srid_);
  if (srid_ != 0 && wkt.empty()) {
    notices.warn(path_,
                 fmt::format("its SRID {} is not known, so it counts as having no CRS", srid_));
  }
  return wkt;
}

OGRGeometryUniquePtr PolygonTextColumn::geometry_of(const OGRFeature& feature) const {
  const std::string_view cell = trimmed(feature.GetFieldAsString(field_));
  if (cell.empty() || cell == "NA" || cell == "\\N" || equal_ignoring_case(cell, "null") ||
      cell == "None") {
    return nullptr;
  }
  GeometryInText parsed = parse_zone_text(cell);
  if (!parsed.geometry) {
    throw Error(path_,
                fmt::format("the geometry of feature {} cannot be read: {}", feature.GetFID(),
                            excerpt(cell)),
                "correct it (a spreadsheet cuts cells at 32,767 characters), or leave it out with "
                "--zones-where");
  }
  if (parsed.srid != srid_) {
    throw Error(path_, fmt::format("feature {} has another SRID than the first", feature.GetFID()),
                "put all zones in one CRS");
  }
  return std::move(parsed.geometry);
}

}  // namespace vorojoin
