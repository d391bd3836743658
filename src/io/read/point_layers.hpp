#pragma once

#include <memory>
#include <vector>

#include "io/gdal/dataset.hpp"
#include "io/read/point_request.hpp"

namespace vorojoin {

/// The layers of a data set that the points are read from.
struct PointLayers {
  std::shared_ptr<Dataset> dataset;
  /// One, but for the folders of a KML file.
  std::vector<const InputLayer*> layers;
};

PointLayers open_point_layers(const std::string& path, const PointRequest& request,
                              Notices& notices);

/// What --points-layer would call each layer that has points, as geometry or in columns. Delimited
/// text does not count.
std::vector<std::string> names_of_point_layers(const Dataset& dataset);

}  // namespace vorojoin
