#include "io/read/feature_points.hpp"

#include <algorithm>
#include <cstring>
#include <deque>

#include "core/columns/location_candidates.hpp"
#include "core/columns/location_choice.hpp"
#include "io/gdal/feature_cursor.hpp"
#include "io/read/feature_source.hpp"
#include "io/read/geopackage_points.hpp"
#include "io/read/geopackage_table.hpp"
#include "io/read/point_columns.hpp"
#include "io/read/point_geometry.hpp"
#include "io/read/shapefile_points.hpp"
#include "io/read/text_points.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t features_to_find_columns = 1000;

/// About what a feature takes in memory, with a copy for each member of a multipoint.
std::size_t weight_of(const OGRFeature& feature) {
  const int fields = feature.GetFieldCount();
  std::size_t bytes = 200 + sizeof(OGRField) * fields;
  for (int i = 0; i < fields; ++i) {
    if (!feature.IsFieldSetAndNotNullUnsafe(i)) {
      continue;
    }
    if (const OGRFieldType type = feature.GetFieldDefnRef(i)->GetType(); type == OFTString) {
      bytes += std::strlen(feature.GetRawFieldRef(i)->String);
    } else if (type == OFTBinary) {
      bytes += feature.GetRawFieldRef(i)->Binary.nCount;
    }
  }
  const OGRGeometry* const geometry = feature.GetGeometryRef();
  constexpr std::size_t point_bytes = 21;
  return bytes * (geometry ? std::max<std::size_t>(1, geometry->WkbSize() / point_bytes) : 1);
}

/// The ids of a view may repeat, and so may those of multipoints, which give a row per member.
bool has_row_per_key(const InputLayer& layer, const std::vector<Field>& fields) {
  return layer.format->name == "GPKG" && wkbFlatten(layer.ogr->GetGeomType()) == wkbPoint &&
         !fields.empty() && fields.front().name == layer.ogr->GetFIDColumn() &&
         is_keyed_table(layer) && has_only_single_points(layer);
}

class FeaturePoints final : public FeatureSource {
 public:
  FeaturePoints(std::shared_ptr<Dataset> opened, const InputLayer& input,
                const PointRequest& request)
      : FeatureSource(std::move(opened)), columns_(*dataset, input) {
    description.format = input.format->name;
    description.layer = input.name;
    description.origins = {{dataset->path(), input.name}};
    description.axis_order = input.format->axis_order;
    feature_noun = input.format->is_workbook() ? "row" : "feature";
    description.schema.fields = columns_.fields();
    description.omits_empty_fields = columns_.omits_empty_fields();
    const LocationRequest& wanted = request.open.location;
    const bool by_geometry = wanted.empty() && input.ogr->GetGeomType() != wkbNone;
    RowSchema with_geometry = description.schema;
    if (by_geometry) {
      refuse_other_shapes(*dataset, input);
      describe_geometry(input, with_geometry);
    }
    const bool keyed = request.find_types && has_row_per_key(input, columns_.fields());
    cursor_.emplace(*dataset, input);
    description.expected_rows = cursor_->expected();
    look_ahead(by_geometry);
    if (by_geometry && (has_geometry_ahead() || !has_location_columns())) {
      description.schema = std::move(with_geometry);
      description.starts_with_key = keyed;
    } else {
      locations_ = choose_locations(sample(), wanted, dataset->path(), dataset->notices());
      check_srid(locations_.front().srid, dataset->path());
      describe_locations(locations_, description);
    }
  }

  std::unique_ptr<PointBatch> read() override {
    std::vector<OGRFeatureUniquePtr> features;
    for (std::size_t bytes = 0; bytes < batch_bytes;) {
      OGRFeatureUniquePtr feature = ahead_.empty() ? cursor_->next() : take_ahead();
      if (!feature) {
        break;
      }
      bytes += weight_of(*feature);
      features.push_back(std::move(feature));
    }
    features_read += features.size();
    return features.empty() ? nullptr : std::make_unique<OgrBatch>(*this, std::move(features));
  }

 private:
  class OgrBatch final : public Batch {
   public:
    OgrBatch(FeaturePoints& points, std::vector<OGRFeatureUniquePtr> features)
        : Batch(points), points_(points), features_(std::move(features)) {}

    void parse() override {
      const RowSchema& schema = points_.description.schema;
      Table table(schema.fields.size());
      Coordinates coordinates;
      const std::vector<LocationColumns>& locations = points_.locations_;
      LocationReader reader(locations.empty() ? LocationColumns() : locations.front());
      std::string buffer;
      for (const OGRFeatureUniquePtr& feature : features_) {
        if (!locations.empty()) {
          reader.append_values(
              [&](std::size_t i) { return points_.columns_.value(*feature, i, buffer); },
              coordinates);
        } else if (!append_points(feature->GetGeometryRef(), schema, coordinates)) {
          ++other_shapes;
        }
        while (fids.size() < coordinates.x.size()) {
          fids.push_back(feature->GetFID());
          for (std::size_t column = 0; column < table.columns(); ++column) {
            table.push(points_.columns_.value(*feature, column, buffer));
          }
          table.end_row();
        }
      }
      features_.clear();
      auto all = with_other_locations(std::move(coordinates), table, locations);
      made = std::make_unique<ColumnRows>(schema, std::move(table), std::move(all));
    }

   private:
    FeaturePoints& points_;
    std::vector<OGRFeatureUniquePtr> features_;
  };

  OGRFeatureUniquePtr take_ahead() {
    OGRFeatureUniquePtr feature = std::move(ahead_.front());
    ahead_.pop_front();
    return feature;
  }

  bool has_geometry_ahead() const {
    return !ahead_.empty() && ahead_.back()->GetGeometryRef() != nullptr;
  }

  void look_ahead(bool until_geometry) {
    while (ahead_.size() < features_to_find_columns && !(until_geometry && has_geometry_ahead())) {
      OGRFeatureUniquePtr feature = cursor_->next();
      if (!feature) {
        return;
      }
      ahead_.push_back(std::move(feature));
    }
  }

  TableSample sample() const {
    std::string buffer;
    return sample_of(description.schema.fields, ahead_.size(),
                     [&](std::size_t row, std::size_t column) {
                       return columns_.value(*ahead_[row], column, buffer);
                     });
  }

  /// A table that was converted without naming its coordinates has only null geometries.
  bool has_location_columns() const {
    const std::vector<LocationCandidate> candidates = location_candidates(sample());
    return !ahead_.empty() &&
           std::any_of(candidates.begin(), candidates.end(), [](const auto& each) {
             return each.rank != LocationCandidate::Rank::implausible;
           });
  }

  PointColumns columns_;
  /// Empty when the geometry is the location.
  std::vector<LocationColumns> locations_;
  std::optional<FeatureCursor> cursor_;
  std::deque<OGRFeatureUniquePtr> ahead_;
};

}  // namespace

std::unique_ptr<PointSource> open_feature_points(const std::shared_ptr<Dataset>& dataset,
                                                 const InputLayer& layer,
                                                 const PointRequest& request) {
  const GdalMessages messages(layer.warnings);
  auto points = std::make_unique<FeaturePoints>(dataset, dataset->about_to_read(layer), request);
  std::unique_ptr<PointSource> direct = open_geopackage_points(dataset, layer, points->layer());
  direct = direct ? std::move(direct) : open_shapefile_points(dataset, layer, points->layer());
  return direct ? std::move(direct) : std::move(points);
}

}  // namespace vorojoin
