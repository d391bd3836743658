#include "gathering_writer.hpp"

#include "core/arrow/arrow_builder.hpp"
#include "core/arrow/geometry_columns.hpp"
#include "core/columns/column_namer.hpp"

namespace vorojoin {
namespace {

class GatheringWriter final : public RowWriter {
 public:
  GatheringWriter(OutputSchema schema, GatheredOutput& output, Notices& notices)
      : schema_(std::move(schema)), output_(output), notices_(notices) {
    if (!schema_.points.carried && !schema_.shapes) {
      std::vector<Field> fields = schema_.points.fields;
      if (has_geometry()) {  // Under the name that it has in the files that pyogrio reads.
        fields.push_back({ColumnNamer(schema_.points).claim("wkb_geometry"), FieldType::binary});
      }
      own_.emplace(fields);
    } else if (schema_.points.carried) {
      output_.rows.reserve(schema_.expected_rows.value_or(0));
    }
    if (!schema_.groups.empty()) {
      for (const Field& field : schema_.groups.front().fields) {
        output_.zone_names.push_back(field.name);
      }
      output_.zones.reserve(schema_.expected_rows.value_or(0));
    }
    if (schema_.groups.size() > 1) {
      last_.emplace(schema_.groups.back().fields);
    }
  }

  std::unique_ptr<EncodedRows> encode(const OutputBatch& batch) override {
    GatheredOutput slice;
    if (own_) {
      const Cells& values = batch.points->values();
      const Coordinates& points = batch.points->coordinates();
      std::string wkb;
      slice.own = {own_->batch(batch.size(), [&](std::size_t row, std::size_t column) {
        const std::uint32_t point = batch.subjects[row];
        if (column < schema_.points.fields.size()) {
          return values.at(point, column);
        }
        wkb.clear();
        points.append_wkb(wkb, point);
        return std::isnan(points.x[point]) ? Value() : Blob{wkb};
      })};
    } else if (batch.points) {
      slice.rows.reserve(batch.size());
      for (const std::uint32_t point : batch.subjects) {
        slice.rows.push_back(batch.points->source_row(point));
      }
    }
    if (!batch.groups.empty()) {
      slice.zones.assign(batch.groups.front().rows.begin(), batch.groups.front().rows.end());
    }
    if (last_) {
      slice.last = {last_->batch(batch.size(), [&](std::size_t row, std::size_t column) {
        return batch.groups.back().at(row, column);
      })};
    }
    return rows_written_by([this, slice = std::move(slice), size = batch.size()] {
      const auto extend = [](auto& list, const auto& more) {
        list.insert(list.end(), more.begin(), more.end());
      };
      extend(output_.rows, slice.rows);
      extend(output_.own, slice.own);
      extend(output_.zones, slice.zones);
      extend(output_.last, slice.last);
      rows_ += size;
    });
  }

  void commit(std::uint64_t rows_due) override {
    check_row_count(name, rows_, rows_due);
    finish(own_, output_.own);
    finish(last_, output_.last);
    for (std::size_t i = 0; i < output_.own.size() && has_geometry(); ++i) {
      output_.own[i].children.back().metadata = geoarrow_metadata(schema_.points.crs_wkt, false);
    }
  }

 private:
  static constexpr const char* name = "the result";

  bool has_geometry() const { return !schema_.points.coordinate_columns.empty(); }

  void finish(std::optional<ArrowBuilder>& builder, std::vector<ArrowVector>& batches) {
    if (builder) {
      for (ArrowVector& batch : batches) {
        batch = builder->with_zones(std::move(batch));
      }
      batches.push_back(builder->columns());
      builder->tell(name, notices_);
    }
  }

  OutputSchema schema_;
  GatheredOutput& output_;
  Notices& notices_;
  std::optional<ArrowBuilder> own_;
  std::optional<ArrowBuilder> last_;
  std::uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<RowWriter> gathering_writer(OutputSchema schema, GatheredOutput& output,
                                            Notices& notices) {
  return std::make_unique<GatheringWriter>(std::move(schema), output, notices);
}

}  // namespace vorojoin
