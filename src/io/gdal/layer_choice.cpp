#include "io/gdal/layer_choice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

using LayerList = std::vector<const InputLayer*>;

bool type_is(OGRwkbGeometryType type, GeometryKind kind) {
  const auto is = [&](OGRwkbGeometryType base) { return OGR_GT_IsSubClassOf(type, base) != FALSE; };
  switch (kind) {
    case GeometryKind::points:
      return is(wkbPoint) || is(wkbMultiPoint);
    case GeometryKind::lines:
      return is(wkbCurve) || is(wkbMultiCurve);
    case GeometryKind::polygons:
      break;
  }
  return is(wkbSurface) || is(wkbMultiSurface) || is(wkbPolyhedralSurface) || is(wkbCurvePolygon);
}

/// A read error is left for the cursor to meet and report.
template <class Test>
bool any_feature(const InputLayer& layer, Test test) {
  const GdalMessages messages(layer.warnings);
  layer.ogr->ResetReading();
  OGRFeatureUniquePtr feature;
  do {
    feature.reset(layer.ogr->GetNextFeature());
  } while (feature && !test(*feature));
  layer.ogr->ResetReading();
  return feature != nullptr;
}

std::string names_of(const LayerList& layers) {
  std::vector<std::string> names;
  for (const InputLayer* layer : layers) {
    names.push_back(excerpt(layer->name));
  }
  return listed(names, 30);
}

template <class Test>
LayerList layers_where(LayerList layers, Test test) {
  std::erase_if(layers, [&](const InputLayer* layer) { return !test(*layer); });
  return layers;
}

const InputLayer& named_layer(const Dataset& dataset, const LayerList& all) {
  const std::string& name = dataset.request().layer;
  LayerList found = layers_where(all, [&](const InputLayer& layer) { return layer.name == name; });
  if (found.empty()) {
    found = layers_where(
        all, [&](const InputLayer& layer) { return equal_ignoring_case(layer.name, name); });
  }
  if (found.empty()) {
    found = layers_where(all, [&](const InputLayer& layer) {
      return layer.source.member == name || equal_ignoring_case(layer.ogr->GetName(), name);
    });
  }
  if (found.size() != 1) {
    throw Error(dataset.path(), fmt::format("it has no layer {}", excerpt(name)),
                fmt::format("give --{}-layer one of {}", dataset.request().role, names_of(all)));
  }
  return *found.front();
}

}  // namespace

bool holds(const OGRGeometry* geometry, GeometryKind kind) {
  if (!geometry) {
    return false;
  }
  if (wkbFlatten(geometry->getGeometryType()) != wkbGeometryCollection) {
    return type_is(geometry->getGeometryType(), kind);
  }
  for (const OGRGeometry* member : *geometry->toGeometryCollection()) {
    if (holds(member, kind)) {
      return true;
    }
  }
  return false;
}

bool holds(const InputLayer& layer, GeometryKind kind) {
  const GdalMessages messages(layer.warnings);
  const OGRwkbGeometryType declared = wkbFlatten(layer.ogr->GetGeomType());
  if (declared != wkbUnknown && declared != wkbGeometryCollection) {
    return type_is(declared, kind);
  }
  return any_feature(
      layer, [&](const OGRFeature& feature) { return holds(feature.GetGeometryRef(), kind); });
}

bool has_features(const InputLayer& layer) {
  return any_feature(layer, [](const OGRFeature& /*feature*/) { return true; });
}

const InputLayer& choose_layer(const Dataset& dataset, GeometryKind kind, const LayerTest& also) {
  LayerList all;
  for (const InputLayer& layer : dataset.layers()) {
    all.push_back(&layer);
  }
  if (all.empty()) {
    throw Error(dataset.path(), "it has no layers", "check that it is the right file");
  }
  if (!dataset.request().layer.empty()) {
    return named_layer(dataset, all);
  }
  if (all.size() == 1) {
    return *all.front();
  }
  const LayerList fitting = layers_where(
      all, [&](const InputLayer& layer) { return holds(layer, kind) || (also && also(layer)); });
  LayerList found = layers_where(fitting.empty() ? all : fitting, has_features);
  if (found.empty()) {
    found = fitting.empty() ? all : fitting;
  }
  if (found.size() == 1) {
    return *found.front();
  }
  constexpr std::string_view nouns[] = {"points", "lines", "polygons"};
  const std::string_view noun = nouns[static_cast<int>(kind)];
  throw Error(
      dataset.path(),
      fitting.empty() ? fmt::format("none of its layers holds {}", noun)
                      : fmt::format("it has {} layers of {}", found.size(), noun),
      fmt::format("choose with --{}-layer from {}", dataset.request().role, names_of(found)));
}

}  // namespace vorojoin
