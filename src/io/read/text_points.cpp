#include "io/read/text_points.hpp"

#include <fmt/core.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <mutex>

#include "core/base/error.hpp"
#include "io/gdal/layer_crs.hpp"
#include "io/read/point_filter.hpp"
#include "io/read/point_sequence.hpp"
#include "io/text/text_reader.hpp"

namespace vorojoin {
namespace {

std::vector<Field> fields_of(const TextLayout& layout) {
  std::vector<Field> fields;
  for (const std::string& name : layout.names) {
    fields.push_back({name});
  }
  return fields;
}

std::string wkt_of_srid(int srid, const std::string& file) {
  std::string wkt = crs_wkt_of_code(srid);
  if (wkt.empty()) {
    throw Error(file, fmt::format("its SRID {} is not an EPSG code", srid),
                "export the geometry without an SRID, and give --points-crs");
  }
  return wkt;
}

class TextPointBatch final : public PointBatch {
 public:
  TextPointBatch(TextReader& reader, TextReader::Batch batch)
      : reader_(reader), batch_(std::move(batch)) {}

  void parse() override { batch_->parse(); }
  void settle() override { reader_.settle(*batch_); }
  Rows& rows() override { return *batch_; }
  const std::string& path() const override { return reader_.name(); }
  std::string position(std::size_t row) const override {
    return fmt::format("line {}", batch_->line_of(row));
  }

 private:
  TextReader& reader_;
  TextReader::Batch batch_;
};

class TextPoints final : public PointSource {
 public:
  TextPoints(const TextInput& input, const PointRequest& request, Notices& notices)
      : reader_(input.open(), input.name, text_options(request), notices) {
    const TextLayout& layout = reader_.layout();
    const char delimiter = layout.dialect.delimiter;
    layer_.schema.fields = fields_of(layout);
    layer_.schema.style = {delimiter, delimiter == ',' ? '.' : notation().decimal_mark};
    layer_.schema.from_delimited_text = true;
    layer_.expected_rows = layout.expected_rows;
    layer_.gains_by_reading_ahead = reader_.progress() && !reader_.reads_in_parallel();
    layer_.format = "CSV";
    layer_.encoding = reader_.encoding();
    describe_location(layout.location, input.name, layer_);
  }

  Notation notation() const { return reader_.layout().location.notation; }

  void set_fields(std::vector<Field> fields) {
    std::vector<FieldType> types(fields.size());
    std::transform(fields.begin(), fields.end(), types.begin(), std::mem_fn(&Field::type));
    reader_.set_types(std::move(types));
    layer_.schema.fields = std::move(fields);
  }

  const PointLayer& layer() const override { return layer_; }
  std::unique_ptr<PointBatch> read() override {
    TextReader::Batch batch = reader_.read();
    return batch ? std::make_unique<TextPointBatch>(reader_, std::move(batch)) : nullptr;
  }
  std::optional<double> progress() const override { return reader_.progress(); }
  std::uint64_t rows_given() const override { return reader_.rows_settled(); }
  void finish() override { reader_.finish(); }

 private:
  TextReader reader_;
  PointLayer layer_;
};

}  // namespace

void tally_text(const TextInput& input, const PointRequest& request, EvidenceByColumn& tallies) {
  using Batch = TextReader::Batch;
  Notices told_when_read_again;
  TextReader reader(input.open(), input.name, text_options(request), told_when_read_again);
  const std::vector<std::string> keys = column_keys(fields_of(reader.layout()));
  std::mutex mutex;
  const auto read = [&](tbb::flow_control& control) {
    Batch batch = reader.read();
    if (!batch) {
      control.stop();
    }
    return batch;
  };
  const auto parse = [](Batch batch) {
    batch->parse();
    return batch;
  };
  const auto settle = [&](Batch batch) {
    reader.settle(*batch);
    return batch;
  };
  const auto tally = [&](Batch batch) {
    std::vector<TypeEvidence> own(keys.size());
    batch->tally(own);
    const std::scoped_lock lock(mutex);
    for (std::size_t column = 0; column < keys.size(); ++column) {
      tallies[keys[column]].add(own[column]);
    }
  };
  constexpr auto in_order = tbb::filter_mode::serial_in_order;
  constexpr auto parallel = tbb::filter_mode::parallel;
  tbb::parallel_pipeline(2 * tbb::this_task_arena::max_concurrency(),
                         tbb::make_filter<void, Batch>(in_order, read) &
                             tbb::make_filter<Batch, Batch>(parallel, parse) &
                             tbb::make_filter<Batch, Batch>(in_order, settle) &
                             tbb::make_filter<Batch, void>(parallel, tally));
}

std::unique_ptr<PointSource> open_text_points(const TextInput& input, const PointRequest& request,
                                              const EvidenceByColumn& tallies, Notices& notices) {
  if (!request.open.open_options.empty()) {
    notices.warn(input.name,
                 "--points-oo has no effect on delimited text; see --x, --y, "
                 "--geometry, --delimiter and --no-header");
  }
  auto points = std::make_unique<TextPoints>(input, request, notices);
  std::vector<Field> fields = points->layer().schema.fields;
  const std::vector<std::string> keys = column_keys(fields);
  for (std::size_t column = 0; column < keys.size(); ++column) {
    if (const auto found = tallies.find(keys[column]); found != tallies.end()) {
      fields[column].type = found->second.type(fields[column].name);
    }
  }
  if (request.find_types) {
    points->set_fields(fields);
  }
  if (request.open.where.empty()) {
    return points;
  }
  const Notation notation = points->notation();
  return filtered_points(std::move(points), {request.open.where, fields, notation, input.name});
}

void describe_location(const LocationColumns& location, const std::string& file,
                       PointLayer& layer) {
  describe_location(location, layer);
  if (location.srid > 0) {
    layer.schema.crs_wkt = wkt_of_srid(location.srid, file);
  }
}

}  // namespace vorojoin
