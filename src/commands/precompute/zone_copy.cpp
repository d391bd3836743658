#include "commands/precompute/zone_copy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "adapters/geos/validity.hpp"
#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/index/ring_nesting.hpp"
#include "io/gdal/fields.hpp"
#include "io/read/zone_shapes.hpp"
#include "io/write/field_fitter.hpp"

namespace vorojoin {
namespace {

void check_fids(std::vector<std::int64_t> fids, const std::string& path, Notices& notices) {
  if (!std::is_sorted(fids.begin(), fids.end())) {
    notices.warn(path,
                 "its feature ids are out of order and a GeoPackage sorts by them, so a point in "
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

/// A GeoPackage says which rings make a polygon, so a reader's wrong guess would be there for good.
/// Null if there is none to correct.
OGRGeometryUniquePtr with_rings_regrouped(const ZoneSet& zone) {
  const std::optional<ZoneSet> nested = zone.polygon_count() > 1 && !find_defects(zone).empty()
                                            ? with_rings_nested(zone, 0, RingGrouping::by_zone)
                                            : std::nullopt;
  OGRGeometry* geometry = nullptr;
  if (nested) {
    std::string wkb;
    DrawnShapes{*nested}.append_wkb(wkb, 0, {.multiple = true});
    OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size());
  }
  return OGRGeometryUniquePtr(geometry);
}

using RegroupedZones = std::map<std::int64_t, OGRGeometryUniquePtr>;

/// Refuses what cannot be stored, and returns the type that all geometries have. What a layer
/// declares is no guide: a shapefile of polygons also holds multipolygons.
OGRwkbGeometryType survey(ZoneReader& zones, const std::string& path, RegroupedZones& regrouped,
                          Notices& notices) {
  const bool loose = zones.describe().ring_grouping == RingGrouping::by_zone;
  std::optional<OGRwkbGeometryType> common;
  std::vector<std::int64_t> fids;
  zones.for_each_zone([&](const ZoneReader::Feature& feature) {
    const OGRGeometry* geometry = feature.geometry;
    fids.push_back(feature.fid);
    ZoneSet checked;
    ZoneShapeBuilder(path, checked).add(geometry, feature.fid);
    if (OGRGeometryUniquePtr mended = loose ? with_rings_regrouped(checked) : nullptr) {
      geometry = (regrouped[feature.fid] = std::move(mended)).get();
    }
    if (geometry) {
      const OGRwkbGeometryType type = geometry->getGeometryType();
      common = common.value_or(type) == type ? type : wkbUnknown;
    }
  });
  check_fids(std::move(fids), path, notices);
  return common.value_or(wkbMultiPolygon);
}

}  // namespace

std::unique_ptr<OgrOutput> copy_zones(ZoneReader& zones, const std::string& path,
                                      const std::string& crs_wkt, OutputRequest output,
                                      Notices& notices) {
  const FieldFitter fitter(zones.describe().fields, format_named("GPKG"), output.path, notices);
  RegroupedZones regrouped;
  const LayerPlan plan{fitter.fields(), survey(zones, path, regrouped, notices), crs_wkt};
  if (!regrouped.empty()) {
    notices.warn(
        path, fmt::format("the rings of {} were sorted into shells and holes by what contains what",
                          counted(regrouped.size(), "zone")));
  }
  std::uint64_t count = 0;
  auto copy = std::make_unique<OgrOutput>(std::move(output), plan, notices);
  std::string buffer;
  zones.for_each_zone([&](const ZoneReader::Feature& feature) {
    Table row(plan.fields.size());
    feature.add_attributes(row);
    for (std::size_t field = 0; field < plan.fields.size(); ++field) {
      set_ogr_value(copy->feature(), field, fitter.fit(field, row.at(0, field), buffer));
    }
    const auto mended = regrouped.find(feature.fid);
    copy->feature().SetGeometry(mended == regrouped.end() ? feature.geometry
                                                          : mended->second.get());
    copy->feature().SetFID(feature.fid);
    copy->add_feature();
    ++count;
  });
  copy->close(count);
  fitter.report_losses();
  return copy;
}

}  // namespace vorojoin
