#pragma once

#include <ogr_spatialref.h>

#include <memory>
#include <string>

#include "core/base/crs_text.hpp"
#include "io/gdal/dataset.hpp"

namespace vorojoin {

/// The layer's CRS as WKT2, with any epoch as in CrsText; empty when it declares none. Whatever
/// order the CRS gives its axes, the layer's x is east.
std::string crs_wkt_of(const InputLayer& layer);
/// `crs` may be null.
std::string crs_wkt_of(const OGRSpatialReference* crs);

/// From an SRID or Esri's wkid; empty when neither EPSG nor Esri lists it.
std::string crs_wkt_of_code(int code);

struct ReleaseSpatialReference {
  void operator()(OGRSpatialReference* reference) const { reference->Release(); }
};
using SpatialReference = std::unique_ptr<OGRSpatialReference, ReleaseSpatialReference>;

/// From WKT, PROJJSON or a code, with x east. Null for empty text.
SpatialReference spatial_reference_from(const std::string& wkt);

/// Whether it is longitude and latitude on WGS 84, with or without a height.
bool is_wgs84(const std::string& wkt);
/// Such as "urn:ogc:def:crs:EPSG::2263"; empty when no authority lists the CRS.
std::string crs_urn(const std::string& wkt);

}  // namespace vorojoin
