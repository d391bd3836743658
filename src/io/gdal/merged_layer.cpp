#include "io/gdal/merged_layer.hpp"

#include <algorithm>
#include <list>

#include "core/base/strings.hpp"

namespace vorojoin {

OGRLayer* merged_layer(std::span<const InputLayer* const> layers, std::string field,
                       GDALDataset& memory) {
  std::list<OGRFieldDefn> fields;
  const auto find = [&](std::string_view name) {
    return std::find_if(fields.begin(), fields.end(), [&](const OGRFieldDefn& each) {
      return equal_ignoring_case(each.GetNameRef(), name);
    });
  };
  for (const InputLayer* layer : layers) {
    const OGRFeatureDefn& definition = *layer->ogr->GetLayerDefn();
    for (int i = 0; i < definition.GetFieldCount(); ++i) {
      const OGRFieldDefn* const own = definition.GetFieldDefn(i);
      if (const auto known = find(own->GetNameRef()); known == fields.end()) {
        fields.emplace_back(own);
      } else if (known->GetType() != own->GetType()) {
        known->SetSubType(OFSTNone);
        known->SetType(OFTString);
      }
    }
  }
  while (find(field) != fields.end()) {
    field += '_';
  }
  fields.emplace_back(field.c_str(), OFTString);
  const auto require = [](OGRErr status) {
    if (status != OGRERR_NONE) {
      throw std::bad_alloc();
    }
  };
  OGRLayer* const merged = memory.CreateLayer("merged", layers.front()->ogr->GetSpatialRef());
  for (OGRFieldDefn& each : fields) {
    require(merged->CreateField(&each));
  }
  GIntBig count = 0;
  for (const InputLayer* layer : layers) {
    for (const auto& own : *layer->ogr) {
      OGRFeature feature(merged->GetLayerDefn());
      require(feature.SetFrom(own.get()));
      feature.SetField(field.c_str(), layer->ogr->GetName());
      feature.SetFID(++count);
      require(merged->SetFeature(&feature));
    }
  }
  return merged;
}

}  // namespace vorojoin
