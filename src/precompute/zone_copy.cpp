#include "precompute/zone_copy.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "read/zone_shapes.hpp"
#include "write/field_fitter.hpp"

namespace vorojoin {
namespace {

void check_fids(std::vector<std::int64_t> fids, const std::string& path, Notices& notices) {
  if (!std::is_sorted(fids.begin(), fids.end())) {
    notices.warn(path +
                 ": its feature ids are out of order and a GeoPackage sorts by them, so a point in "
                 "several zones may get another of them first");
    std::sort(fids.begin(), fids.end());
  }
  const auto repeated = std::adjacent_find(fids.begin(), fids.end());
  if (repeated != fids.end() || std::binary_search(fids.begin(), fids.end(), OGRNullFID)) {
    throw Error(path,
                fmt::format("a GeoPackage cannot keep its feature id {}",
                            repeated != fids.end() ? fmt::format("{} twice", *repeated) : "-1"),
                "number the features afresh with ogr2ogr -unsetFid");
  }
}

/// Refuses what cannot be stored, and returns the type that all geometries have. What a layer
/// declares is no guide: a shapefile of polygons also holds multipolygons.
OGRwkbGeometryType survey(ZoneFile& zones, const std::string& path, Notices& notices) {
  std::optional<OGRwkbGeometryType> common;
  std::vector<std::int64_t> fids;
  zones.for_each_feature([&](const OGRFeature& feature, const OGRGeometry* geometry) {
    fids.push_back(feature.GetFID());
    ZoneSet checked;
    ZoneShapeBuilder(path, checked).add(geometry, feature.GetFID());
    if (geometry) {
      const OGRwkbGeometryType type = geometry->getGeometryType();
      common = common.value_or(type) == type ? type : wkbUnknown;
    }
  });
  check_fids(std::move(fids), path, notices);
  return common.value_or(wkbMultiPolygon);
}

}  // namespace

std::unique_ptr<OgrOutput> copy_zones(ZoneFile& zones, const std::string& path,
                                      const std::string& crs_wkt, OutputRequest output,
                                      Notices& notices) {
  const FieldFitter fitter(zones.describe().fields, "GPKG", output.path, notices);
  if (OGRLayer& source = *zones.layer().ogr; zones.layer().format == "GPKG" &&
                                             *source.GetFIDColumn() != 0 &&
                                             *source.GetGeometryColumn() != 0) {
    output.layer_options = {fmt::format("FID={}", source.GetFIDColumn()),
                            fmt::format("GEOMETRY_NAME={}", source.GetGeometryColumn())};
  }
  const LayerPlan plan{fitter.fields(), survey(zones, path, notices), crs_wkt};
  auto copy = std::make_unique<OgrOutput>(std::move(output), plan, notices);
  std::string buffer;
  zones.for_each_feature([&](const OGRFeature& feature, const OGRGeometry* geometry) {
    Table row(plan.fields.size());
    zones.add_attributes(feature, row);
    for (std::size_t field = 0; field < plan.fields.size(); ++field) {
      set_ogr_value(copy->feature(), field, fitter.fit(field, row.at(0, field), buffer));
    }
    copy->feature().SetGeometry(geometry);
    copy->feature().SetFID(feature.GetFID());
    copy->add_feature();
  });
  copy->close();
  fitter.report_losses();
  return copy;
}

}  // namespace vorojoin
