#include "io/read/zone_reader.hpp"

#include "io/gdal/parquet_module.hpp"
#include "io/read/geojson_zones.hpp"
#include "io/read/parquet_zones.hpp"
#include "io/read/zone_file.hpp"
#include "io/shapefile/shapefile_zones.hpp"

namespace vorojoin {

std::unique_ptr<ZoneReader> open_zones(const ZoneRequest& request, Notices& notices) {
  if (is_read_as_parquet(request.path)) {
    return open_parquet_zones(request, notices);
  }
  std::unique_ptr<ZoneReader> direct = open_geojson_zones(request, notices);
  return direct ? std::move(direct) : std::make_unique<ZoneFile>(request, notices);
}

std::optional<ZoneLayer> read_zones_without_gdal(const ZoneRequest& request, Notices& notices,
                                                 std::function<void(const ZoneSet&)> before_crs) {
  const LayerRequest& open = request.open;
  if (request.swap_xy || !open.layer.empty() || !open.where.empty() || !open.encoding.empty() ||
      !open.open_options.empty()) {
    return std::nullopt;
  }
  return read_plain_shapefile_zones(
      {request.path, request.fields, request.keeps_drawn_shapes, std::move(before_crs)}, notices);
}

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices) {
  std::optional<ZoneLayer> plain = read_zones_without_gdal(request, notices);
  return plain ? std::move(*plain) : open_zones(request, notices)->read();
}

}  // namespace vorojoin
