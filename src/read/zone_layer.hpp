#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/notices.hpp"
#include "gdal/layer_request.hpp"
#include "geometry/zone_set.hpp"
#include "table/drawn_shapes.hpp"
#include "table/table.hpp"

namespace vorojoin {

struct ZoneRequest {
  std::string path;
  LayerRequest open{.role = "zones"};
  /// The fields to read, in this order; all of them when absent.
  std::optional<std::vector<std::string>> fields;
  bool keeps_drawn_shapes = false;
  bool swap_xy = false;
};

/// A layer of zones as its file has it: one zone per feature, in layer order, not yet checked for
/// validity. A feature with no polygon is a zone with none.
struct ZoneLayer {
  std::string name;
  std::string format;
  /// Empty when the file declares none.
  std::string crs_wkt;
  ZoneSet shapes;
  std::vector<std::int64_t> fids;
  std::vector<Field> fields;
  /// A row per zone and a column per field.
  std::unique_ptr<Cells> attributes;
  /// The values that `precompute` stored, as a column of BLOBs, if the file has them.
  std::optional<Table> generators;
  /// Empty unless the request keeps them.
  DrawnShapes drawn;

  RingGrouping ring_grouping() const {
    const bool loose = format == "ESRI Shapefile" || format == "ESRIJSON";
    return loose ? RingGrouping::by_zone : RingGrouping::by_polygon;
  }
};

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices);

}  // namespace vorojoin
