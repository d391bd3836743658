#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "io/gdal/fields.hpp"
#include "io/read/zone_reader.hpp"
#include "io/read/zone_text_column.hpp"

namespace vorojoin {

/// A layer of zones that GDAL has open, to be read whole or in part.
class ZoneFile final : public ZoneReader {
 public:
  /// `notices` must outlive the file.
  ZoneFile(const ZoneRequest& request, Notices& notices);

  const InputLayer& layer() const { return layer_; }
  /// Whether it has the column that `precompute` makes. That is never among its fields.
  bool has_generators() const { return generator_field_.has_value(); }

  ZoneLayer describe() const override;
  ZoneLayer read() override;
  void for_each_zone(const std::function<void(const Feature&)>& visit) override;
  /// Those of read(), for less work.
  Table read_attributes();
  /// One row of them.
  Table read_attributes(std::int64_t fid);

 private:
  /// The geometry may be null.
  void for_each_feature(const std::function<void(const OGRFeature&, const OGRGeometry*)>& visit);
  void add_attributes(const OGRFeature& feature, Table& table) const;
  void read_through_gdal(ZoneLayer& zones);
  void skip_unwanted(bool with_shapes);

  Dataset dataset_;
  const InputLayer& layer_;
  std::optional<PolygonTextColumn> text_column_;
  FieldReader reader_;
  std::optional<int> generator_field_;
  std::vector<int> wanted_;
  bool keeps_drawn_shapes_;
  bool swap_xy_;
};

}  // namespace vorojoin
