#include "io/read/zone_reader.hpp"

#include "io/gdal/parquet_module.hpp"
#include "io/read/geojson_zones.hpp"
#include "io/read/parquet_zones.hpp"
#include "io/read/shapefile_zones.hpp"
#include "io/read/zone_file.hpp"

namespace vorojoin {

std::unique_ptr<ZoneReader> open_zones(const ZoneRequest& request, Notices& notices) {
  if (is_read_as_parquet(request.path)) {
    return open_parquet_zones(request, notices);
  }
  std::unique_ptr<ZoneReader> direct = open_geojson_zones(request, notices);
  return direct ? std::move(direct) : std::make_unique<ZoneFile>(request, notices);
}

ZoneLayer read_zones(const ZoneRequest& request, Notices& notices) {
  std::optional<ZoneLayer> plain = read_plain_shapefile_zones(request, notices);
  return plain ? std::move(*plain) : open_zones(request, notices)->read();
}

}  // namespace vorojoin
