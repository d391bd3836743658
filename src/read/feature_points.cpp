#include "read/feature_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <deque>

#include "gdal/feature_cursor.hpp"
#include "gdal/fields.hpp"
#include "read/point_geometry.hpp"
#include "read/point_layers.hpp"
#include "read/text_points.hpp"
#include "text/location_candidates.hpp"
#include "text/location_choice.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t features_to_find_columns = 1000;
constexpr std::size_t feature_batch_bytes = std::size_t{1} << 19;

/// About what a feature takes in memory, with a copy for each member of a multipoint.
std::size_t weight_of(const OGRFeature& feature, const std::vector<Field>& fields) {
  std::size_t bytes = 200 + sizeof(OGRField) * fields.size();
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].type == FieldType::text && feature.IsFieldSetAndNotNullUnsafe(i)) {
      bytes += std::strlen(feature.GetRawFieldRef(i)->String);
    } else if (fields[i].type == FieldType::binary && feature.IsFieldSetAndNotNullUnsafe(i)) {
      bytes += feature.GetRawFieldRef(i)->Binary.nCount;
    }
  }
  const OGRGeometry* const geometry = feature.GetGeometryRef();
  constexpr std::size_t point_bytes = 21;
  return bytes * (geometry ? std::max<std::size_t>(1, geometry->WkbSize() / point_bytes) : 1);
}

bool is_blank_feature(const OGRFeature& feature) {
  for (int i = 0; i < feature.GetFieldCount(); ++i) {
    if (feature.IsFieldSetAndNotNullUnsafe(i) && *feature.GetFieldAsString(i) != '\0') {
      return false;
    }
  }
  return true;
}

class FeaturePoints final : public PointSource {
 public:
  FeaturePoints(std::shared_ptr<Dataset> dataset, const InputLayer& input,
                const PointRequest& request)
      : dataset_(std::move(dataset)), input_(input), fields_(*dataset_, input) {
    layer_.format = input.format;
    layer_.layer = input.name;
    name_fields();
    const LocationRequest wanted{request.x, request.y, request.geometry};
    const bool by_geometry = wanted.empty() && input.ogr->GetGeomType() != wkbNone;
    RowSchema with_geometry = layer_.schema;
    if (by_geometry) {
      refuse_other_shapes(*dataset_, input);
      describe_geometry(input, with_geometry);
    }
    cursor_.emplace(*dataset_, input);
    layer_.expected_rows = cursor_->expected();
    look_ahead(by_geometry);
    if (by_geometry && (has_geometry_ahead() || !has_location_columns())) {
      layer_.schema = std::move(with_geometry);
    } else {
      location_ = choose_location(sample(), wanted, dataset_->path(), dataset_->notices());
      describe_location(*location_, dataset_->path(), layer_);
    }
  }

  const PointLayer& layer() const override { return layer_; }

  std::unique_ptr<PointBatch> read() override {
    std::vector<OGRFeatureUniquePtr> features;
    for (std::size_t bytes = 0; bytes < feature_batch_bytes;) {
      OGRFeatureUniquePtr feature = ahead_.empty() ? next_feature() : take_ahead();
      if (!feature) {
        break;
      }
      bytes += weight_of(*feature, fields_.fields());
      features.push_back(std::move(feature));
    }
    return features.empty() ? nullptr : std::make_unique<Batch>(*this, std::move(features));
  }

  std::optional<double> progress() const override {
    const std::uint64_t total = layer_.expected_rows.value_or(0);
    if (total == 0) {
      return {};
    }
    return std::min(1.0,
                    static_cast<double>(cursor_->features_read()) / static_cast<double>(total));
  }

  void finish() override {
    if (other_shapes_ > 0) {
      dataset_->notices().warn(
          fmt::format("{}: {} with lines or polygons counted as having no location",
                      dataset_->path(), counted(other_shapes_, "feature")));
    }
  }

 private:
  class Batch final : public PointBatch {
   public:
    Batch(FeaturePoints& source, std::vector<OGRFeatureUniquePtr> features)
        : source_(source), features_(std::move(features)) {}

    void parse() override {
      const RowSchema& schema = source_.layer_.schema;
      Table table(schema.fields.size());
      Coordinates coordinates;
      LocationReader reader(source_.location_.value_or(LocationColumns()));
      std::string buffer;
      for (const OGRFeatureUniquePtr& feature : features_) {
        if (source_.location_) {
          reader.append([&](std::size_t i) { return source_.text_of(*feature, i, buffer); },
                        coordinates);
        } else if (!append_points(feature->GetGeometryRef(), schema, coordinates)) {
          ++other_shapes_;
        }
        while (fids_.size() < coordinates.x.size()) {
          fids_.push_back(feature->GetFID());
          for (std::size_t column = 0; column < table.columns(); ++column) {
            table.push(source_.value_of(*feature, column, buffer));
          }
          table.end_row();
        }
      }
      features_.clear();
      rows_ = std::make_unique<TableRows>(schema, std::move(table), std::move(coordinates));
    }

    void settle() override { source_.other_shapes_ += other_shapes_; }
    Rows& rows() override { return *rows_; }
    const std::string& path() const override { return source_.dataset_->path(); }
    std::string position(std::size_t row) const override {
      return fmt::format("{} {}", is_sheet(source_.input_) ? "row" : "feature", fids_[row]);
    }

   private:
    FeaturePoints& source_;
    std::vector<OGRFeatureUniquePtr> features_;
    std::vector<std::int64_t> fids_;
    std::unique_ptr<Rows> rows_;
    std::uint64_t other_shapes_ = 0;
  };

  void name_fields() {
    std::vector<Field>& fields = layer_.schema.fields = fields_.fields();
    const char* const fid = input_.ogr->GetFIDColumn();
    if (*fid != '\0' && input_.ogr->GetLayerDefn()->GetFieldIndex(fid) < 0) {
      fields.insert(fields.begin(), {fid, FieldType::int64});
      fid_columns_ = 1;
    }
  }

  Value value_of(const OGRFeature& feature, std::size_t column, std::string& buffer) const {
    return column < fid_columns_ ? Value(std::int64_t{feature.GetFID()})
                                 : fields_.value(feature, column - fid_columns_, buffer);
  }

  /// Numbers get the digits that read back as the same double.
  std::string_view text_of(const OGRFeature& feature, std::size_t column,
                           std::string& buffer) const {
    const Value value = value_of(feature, column, buffer);
    if (const auto* text = std::get_if<std::string_view>(&value)) {
      return *text;
    }
    buffer.clear();
    append_cell(buffer, value, FieldType::float64,
                {'\t', location_ ? location_->notation.decimal_mark : '.'});
    return buffer;
  }

  OGRFeatureUniquePtr next_feature() {
    OGRFeatureUniquePtr feature = cursor_->next();
    while (feature && is_sheet(input_) && is_blank_feature(*feature)) {
      feature = cursor_->next();
    }
    return feature;
  }

  OGRFeatureUniquePtr take_ahead() {
    OGRFeatureUniquePtr feature = std::move(ahead_.front());
    ahead_.pop_front();
    return feature;
  }

  bool has_geometry_ahead() const { return !ahead_.empty() && ahead_.back()->GetGeometryRef(); }

  void look_ahead(bool until_geometry) {
    while (ahead_.size() < features_to_find_columns && !(until_geometry && has_geometry_ahead())) {
      OGRFeatureUniquePtr feature = next_feature();
      if (!feature) {
        return;
      }
      ahead_.push_back(std::move(feature));
    }
  }

  TableSample sample() const {
    TableSample table;
    for (const Field& field : layer_.schema.fields) {
      table.names.push_back(field.name);
    }
    std::string buffer;
    for (const OGRFeatureUniquePtr& feature : ahead_) {
      SampleRow& row = table.rows.emplace_back();
      for (std::size_t column = 0; column < table.names.size(); ++column) {
        row.emplace_back(text_of(*feature, column, buffer));
      }
    }
    return table;
  }

  /// A table that was converted without naming its coordinates has only null geometries.
  bool has_location_columns() const {
    const std::vector<LocationCandidate> candidates = location_candidates(sample());
    return !ahead_.empty() &&
           std::any_of(candidates.begin(), candidates.end(), [](const auto& each) {
             return each.rank != LocationCandidate::Rank::implausible;
           });
  }

  std::shared_ptr<Dataset> dataset_;
  const InputLayer& input_;
  FieldReader fields_;
  std::size_t fid_columns_ = 0;
  PointLayer layer_;
  /// Absent when the geometry is the location.
  std::optional<LocationColumns> location_;
  std::optional<FeatureCursor> cursor_;
  std::deque<OGRFeatureUniquePtr> ahead_;
  std::uint64_t other_shapes_ = 0;
};

}  // namespace

std::unique_ptr<PointSource> open_feature_points(std::shared_ptr<Dataset> dataset,
                                                 const InputLayer& layer,
                                                 const PointRequest& request) {
  return std::make_unique<FeaturePoints>(std::move(dataset), layer, request);
}

}  // namespace vorojoin
