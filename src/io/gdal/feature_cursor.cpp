#include "io/gdal/feature_cursor.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/messages.hpp"
#include "io/text/encoding.hpp"

namespace vorojoin {

FeatureCursor::FeatureCursor(const Dataset& dataset, const InputLayer& layer)
    : dataset_(dataset), layer_(layer) {
  apply_filter();
  const GdalMessages messages(layer_.warnings);
  if (dataset.request().where.empty() && !layer.format->has(Format::slow_to_count) &&
      layer.ogr->TestCapability(OLCFastFeatureCount) != FALSE) {
    if (const GIntBig count = layer.ogr->GetFeatureCount(FALSE); count >= 0) {
      expected_ = count;
    }
  }
  layer.ogr->ResetReading();
  messages.check(dataset.path(), "it cannot be read", get_a_whole_copy);
}

void FeatureCursor::apply_filter() {
  const LayerRequest& request = dataset_.request();
  if (request.where.empty()) {
    return;
  }
  const GdalMessages messages(layer_.warnings);
  // GDAL compares the bytes of text that it does not recode.
  const std::string where =
      layer_.encoding.empty()
          ? request.where
          : recoded(request.where, "UTF-8", layer_.encoding).value_or(request.where);
  const bool accepted = layer_.ogr->SetAttributeFilter(where.c_str()) == OGRERR_NONE;
  if (accepted) {  // A database looks at the filter only when it is asked for a row.
    layer_.ogr->ResetReading();
    const OGRFeatureUniquePtr first(layer_.ogr->GetNextFeature());
  }
  if (!accepted || messages.failed()) {
    throw Error(dataset_.path(),
                messages.explain(fmt::format("--{}-where cannot be applied", request.role)),
                "write it as SQL, with \"names\" in double quotes and 'text' in single ones");
  }
}

OGRFeatureUniquePtr FeatureCursor::next() {
  if (ended_) {  // Some drivers would start again.
    return nullptr;
  }
  const GdalMessages messages(layer_.warnings);
  OGRFeatureUniquePtr feature(layer_.ogr->GetNextFeature());
  if (messages.failed()) {
    throw Error(dataset_.path(),
                messages.explain("reading failed after " + counted(read_, "feature")),
                get_a_whole_copy);
  }
  if (feature) {
    ++read_;
  } else {
    ended_ = true;
    check_count();
  }
  return feature;
}

void FeatureCursor::check_count() const {
  // A shapefile counts its deleted records, and was measured when it was opened.
  if (!expected_ || read_ >= *expected_ || layer_.format->name == "ESRI Shapefile") {
    return;
  }
  // Programs other than GDAL leave a GeoPackage's count stale, and SQLite reports its own damage.
  if (layer_.format->name == "GPKG") {
    dataset_.notices().warn(dataset_.path(),
                            fmt::format("its stored count of {} is out of date; it holds {}",
                                        counted(*expected_, "feature"), with_commas(read_)));
    return;
  }
  throw Error(dataset_.path(),
              fmt::format("it declares {} but ends after {}", counted(*expected_, "feature"),
                          with_commas(read_)),
              get_a_whole_copy);
}

}  // namespace vorojoin
