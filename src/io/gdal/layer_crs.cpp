#include "io/gdal/layer_crs.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "core/base/crs_text.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/setup.hpp"

namespace vorojoin {

std::string crs_wkt_of(const InputLayer& layer) {
  const GdalMessages messages(layer.warnings);
  const OGRSpatialReference* const crs = layer.ogr->GetSpatialRef();
  if (crs == nullptr && layer.format->name == "ESRI Shapefile" &&
      !trimmed(first_bytes(sidecar_of(layer.source.name, "prj"), 64)).empty()) {
    layer.warnings->tell("its .prj cannot be understood, so it counts as having no CRS");
  }
  return crs_wkt_of(crs);
}

std::string crs_wkt_of_code(int code) {
  set_up_gdal();
  const GdalMessages ignored;
  OGRSpatialReference crs;
  return crs.SetFromUserInput(crs_of_srid(code).c_str()) == OGRERR_NONE ? crs_wkt_of(&crs) : "";
}

std::string crs_wkt_of(const OGRSpatialReference* crs) {
  if (!crs || crs->IsEmpty()) {
    return {};
  }
  // GeoPackage's placeholders, also as they read after a copy to a shapefile.
  const std::string name = lower_case(crs->GetName() ? crs->GetName() : "");
  if (name.starts_with("undefined") || name.starts_with("gcs_undefined")) {
    return {};
  }
  char* text = nullptr;
  const char* const options[] = {"FORMAT=WKT2_2019", "MULTILINE=NO", nullptr};
  crs->exportToWkt(&text, options);
  std::string wkt = text ? text : "";
  CPLFree(text);
  const double epoch = crs->GetCoordinateEpoch();
  return CrsText{wkt, epoch != 0 ? std::optional(epoch) : std::nullopt}.joined();
}

SpatialReference spatial_reference_from(const std::string& wkt) {
  if (wkt.empty()) {
    return nullptr;
  }
  set_up_gdal();
  SpatialReference crs(new OGRSpatialReference());
  crs->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const CrsText text = CrsText::split(wkt);
  if (crs->SetFromUserInput(text.system.c_str(),
                            OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
      OGRERR_NONE) {
    throw std::invalid_argument("GDAL cannot read the CRS " + excerpt(wkt));
  }
  crs->SetCoordinateEpoch(text.epoch.value_or(0));
  return crs;
}

bool is_wgs84(const std::string& wkt) {
  const GdalMessages ignored;
  const SpatialReference crs = spatial_reference_from(wkt);
  crs->DemoteTo2D(nullptr);
  const char* const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                 "IGNORE_COORDINATE_EPOCH=YES",
                                 "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", nullptr};
  return crs->IsSame(OGRSpatialReference::GetWGS84SRS(), options) != FALSE;
}

std::string crs_urn(const std::string& wkt) {
  const GdalMessages ignored;
  SpatialReference crs = spatial_reference_from(wkt);
  if (!crs->GetAuthorityCode(nullptr)) {
    crs.reset(crs->FindBestMatch());
  }
  if (!crs || !crs->GetAuthorityCode(nullptr)) {
    return {};
  }
  return fmt::format("urn:ogc:def:crs:{}::{}", crs->GetAuthorityName(nullptr),
                     crs->GetAuthorityCode(nullptr));
}

}  // namespace vorojoin
