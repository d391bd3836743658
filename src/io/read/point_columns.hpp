#pragma once

#include <string>
#include <vector>

#include "io/gdal/fields.hpp"

namespace vorojoin {

/// The columns of a layer of points: what its file holds, which is not always what GDAL lists.
/// Any number of threads may take values at once; the data set must outlive it.
class PointColumns {
 public:
  /// May read through the layer, so no cursor may be open on it.
  PointColumns(const Dataset& dataset, const InputLayer& layer);

  const std::vector<Field>& fields() const { return fields_; }
  /// Every KML file has all the fields of its format. Those in use are kept.
  bool omits_empty_fields() const { return omits_empty_fields_; }

  /// Valid until `feature` or `buffer` changes.
  Value value(const OGRFeature& feature, std::size_t column, std::string& buffer) const;

 private:
  static constexpr int feature_id = -1;

  std::vector<bool> fields_in_use(const InputLayer& layer) const;

  FieldReader reader_;
  bool omits_empty_fields_;
  std::vector<Field> fields_;
  /// GDAL's number for each.
  std::vector<int> origins_;
};

}  // namespace vorojoin
