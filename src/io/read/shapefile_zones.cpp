#include "io/read/shapefile_zones.hpp"

#include <cpl_conv.h>

#include <algorithm>
#include <filesystem>

#include "io/gdal/messages.hpp"
#include "io/read/zone_rows.hpp"
#include "io/read/zone_shapes.hpp"

namespace vorojoin {
namespace {

/// Null on failure.
GDALDatasetUniquePtr opened_again(GDALDataset& file, const ZoneFieldAccess& fields) {
  const char* const drivers[] = {file.GetDriverName(), nullptr};
  GDALDatasetUniquePtr again(GDALDataset::Open(
      file.GetDescription(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers, file.GetOpenOptions()));
  if (!again || again->GetLayerCount() != 1) {
    return nullptr;
  }
  fields.skip_unwanted(*again->GetLayer(0));
  return again;
}

/// The records from `first` up to but not including `end`, in a file of `total`.
struct RecordRange {
  GIntBig first;
  GIntBig end;
  GIntBig total;
};

/// A feature's id is the number of its record, and deleted records are passed over.
bool add_records(OGRLayer& layer, RecordRange records, const std::string& path,
                 const ZoneFieldAccess& fields, ZoneRows& rows) {
  if (layer.SetNextByIndex(records.first) != OGRERR_NONE) {
    return false;
  }
  ZoneShapeBuilder shapes(path, rows.shapes);
  OGRFeatureUniquePtr feature(layer.GetNextFeature());
  for (; feature && feature->GetFID() < records.end; feature.reset(layer.GetNextFeature())) {
    rows.fids.push_back(feature->GetFID());
    shapes.add(feature->GetGeometryRef(), feature->GetFID());
    fields.add_row(*feature, rows.attributes);
  }
  // Each piece in a long run of deleted records would pass over all the rest of it.
  const GIntBig passed_over = (feature ? feature->GetFID() : records.total) - records.end;
  return passed_over <= records.end - records.first;
}

}  // namespace

bool read_shapefile_zones_in_pieces(const Dataset& dataset, const InputLayer& layer,
                                    const ZoneFieldAccess& fields, ZoneLayer& zones) {
  // A file in an archive has no size here. To seek in it would mean unpacking all that is before.
  std::error_code unknown;
  const std::uintmax_t bytes = std::filesystem::file_size(layer.file->GetDescription(), unknown);
  if (layer.format->name != "ESRI Shapefile" || unknown || !dataset.request().where.empty() ||
      ZoneRows::pieces_for(bytes) == 1) {
    return false;
  }
  const GIntBig records = layer.ogr->GetFeatureCount(FALSE);
  constexpr GIntBig records_worth_opening_again = 30000;
  if (records < records_worth_opening_again) {
    return false;
  }
  const GIntBig pieces = std::min<GIntBig>(ZoneRows::pieces_for(bytes), records);
  ZoneRows rows(zones.fields.size());
  rows.expect(bytes, false);
  std::vector<GDALDatasetUniquePtr> files(ZoneRows::pieces_at_once());
  const bool read = rows.add_pieces(pieces, [&](GIntBig piece, ZoneRows& part) {
    const GdalMessages messages(layer.warnings);
    // GDAL would look the CRS up again, to give it to each geometry.
    const CPLConfigOptionSetter plain_crs("USE_OSR_FIND_MATCHES", "NO", false);
    GDALDatasetUniquePtr& file = files[piece % files.size()];
    if (!file) {
      file = opened_again(*layer.file, fields);
    }
    const RecordRange own{records * piece / pieces, records * (piece + 1) / pieces, records};
    const bool added = file && add_records(*file->GetLayer(0), own, dataset.path(), fields, part);
    return added && !messages.failed();
  });
  if (read) {
    std::move(rows).give_to(zones);
  }
  return read;
}

}  // namespace vorojoin
