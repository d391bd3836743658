#include "io/gdal/fields.hpp"
#include "io/write/ogr_output.hpp"
#include "io/write/output_columns.hpp"
#include "io/write/output_format.hpp"
#include "io/write/writers.hpp"

namespace vorojoin {
namespace {

OGRGeometry* new_ogr_point(OutputPoint point) {
  if (!point.located()) {
    return nullptr;
  }
  auto* const geometry = new OGRPoint(point.x, point.y);
  if (!std::isnan(point.z)) {
    geometry->setZ(point.z);
  }
  if (!std::isnan(point.m)) {
    geometry->setM(point.m);
  }
  return geometry;
}

/// Any format, one feature at a time: the reference for the faster writers.
class OgrWriter final : public RowWriter {
 public:
  OgrWriter(const OutputRequest& request, OutputSchema schema, Notices& notices)
      : columns_(std::move(schema), format_for(request), request.path, notices),
        output_(request,
                {columns_.fields(), columns_.geometry_type(), columns_.crs_wkt(),
                 columns_.starts_with_key()},
                notices) {}

  std::unique_ptr<EncodedRows> encode(const OutputBatch& batch) override {
    if (batch.points) {
      batch.points->values();  // Here, where threads share the work.
    }
    return rows_written_by([this, batch] {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        add(batch, row);
      }
    });
  }

  void commit(std::uint64_t rows_due) override {
    output_.close(rows_due);
    output_.publish();
    columns_.report_losses();
  }

 private:
  void add(const OutputBatch& batch, std::size_t row) {
    OGRFeature& feature = output_.feature();
    columns_.for_each_value(batch, row, buffer_, [&](std::size_t column, const Value& value) {
      set_ogr_value(feature, column, value);
    });
    if (columns_.geometry_type() != wkbNone) {
      feature.SetGeometryDirectly(columns_.rows_are_points()
                                      ? new_ogr_point(columns_.point(batch, row))
                                      : new_shape(batch, row));
    }
    output_.add_feature();
  }

  OGRGeometry* new_shape(const OutputBatch& batch, std::size_t row) const {
    OGRGeometry* geometry = nullptr;
    if (!columns_.vertices(batch, row).empty()) {
      std::string wkb;
      columns_.append_wkb(wkb, batch, row);
      if (OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size()) !=
          OGRERR_NONE) {
        throw std::bad_alloc();  // The bytes are well formed.
      }
    }
    return geometry;
  }

  OutputColumns columns_;
  OgrOutput output_;
  std::string buffer_;
};

}  // namespace

std::unique_ptr<RowWriter> open_ogr_writer(const OutputRequest& request, OutputSchema schema,
                                           Notices& notices) {
  return std::make_unique<OgrWriter>(request, std::move(schema), notices);
}

}  // namespace vorojoin
