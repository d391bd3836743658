#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "core/table/zone_layer.hpp"
#include "io/gdal/layer_request.hpp"

namespace vorojoin {

struct ZoneRequest {
  std::string path;
  LayerRequest open{.role = "zones"};
  /// The fields to read, in this order; all of them when absent.
  std::optional<std::vector<std::string>> fields;
  bool keeps_drawn_shapes = false;
  bool swap_xy = false;
  /// The user states the CRS, so what the files of a folder declare need not agree.
  bool crs_is_stated = false;
};

/// Absent unless it is a plain shapefile, and the request needs nothing of GDAL.
std::optional<ZoneLayer> read_zones_without_gdal(
    const ZoneRequest& request, Notices& notices,
    std::function<void(const ZoneSet&)> before_crs = nullptr);

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices);

}  // namespace vorojoin
