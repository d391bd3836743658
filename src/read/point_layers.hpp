#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gdal/dataset.hpp"
#include "read/point_source.hpp"
#include "read/text_input.hpp"

namespace vorojoin {

/// The layers of a data set that the points are read from.
struct PointLayers {
  std::shared_ptr<Dataset> dataset;
  /// One, but for the folders of a KML file.
  std::vector<const InputLayer*> layers;
};

PointLayers open_point_layers(const std::string& path, const PointRequest& request,
                              Notices& notices);

bool is_sheet(const InputLayer& layer);

/// GDAL finds no header in a sheet that has titles above it, or only text below it. Such a sheet
/// is handed over as delimited text, for which there are better rules.
std::optional<TextInput> headless_sheet(const PointLayers& opened, const PointRequest& request);

}  // namespace vorojoin
