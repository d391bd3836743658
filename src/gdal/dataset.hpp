#pragma once

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <string>
#include <vector>

#include "base/notices.hpp"
#include "gdal/file_access.hpp"
#include "gdal/layer_request.hpp"

namespace vorojoin {

/// A layer of a Dataset, valid for as long as that lives.
struct InputLayer {
  OGRLayer* ogr = nullptr;
  /// Unique in the Dataset.
  std::string name;
  /// The short name of GDAL's driver, such as "GPKG".
  std::string format;
  GDALDataset* file = nullptr;
};

/// What the user named as an input, open for reading: a file, a zip of any number of them, a
/// folder, a URL or a connection string. One thread at a time.
class Dataset {
 public:
  /// `open_defaults` are NAME=VALUE open options that the request's override; a driver that does
  /// not know one is not given it. `notices` must outlive the data set.
  Dataset(std::string path, LayerRequest request, Notices& notices,
          const std::vector<std::string>& open_defaults = {});

  /// As the user gave it.
  const std::string& path() const { return path_; }
  const LayerRequest& request() const { return request_; }
  Notices& notices() const { return notices_; }
  const std::vector<InputLayer>& layers() const { return layers_; }

 private:
  void open_file(std::string name, const std::vector<std::string>& open_defaults);
  void open(const std::string& name, const char* const* drivers, CPLStringList options);

  std::string path_;
  LayerRequest request_;
  Notices& notices_;
  MemoryFolder scratch_;
  std::vector<GDALDatasetUniquePtr> parts_;
  std::vector<InputLayer> layers_;
};

}  // namespace vorojoin
