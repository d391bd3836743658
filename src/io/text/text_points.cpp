#include "io/text/text_points.hpp"

#include <fmt/core.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <mutex>

namespace vorojoin {
namespace {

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

}  // namespace

TextPoints::TextPoints(std::unique_ptr<ByteStream> bytes, const std::string& name,
                       const TextOptions& options, Notices& notices)
    : reader_(std::move(bytes), name, options, notices) {
  const TextLayout& layout = reader_.layout();
  const char delimiter = layout.dialect.delimiter;
  for (const std::string& column : layout.names) {
    layer_.schema.fields.push_back({column});
  }
  layer_.schema.style = {delimiter, delimiter == ',' ? '.' : location().notation.decimal_mark};
  layer_.schema.from_delimited_text = true;
  layer_.expected_rows = layout.expected_rows;
  layer_.gains_by_reading_ahead = reader_.progress() && !reader_.reads_in_parallel();
  layer_.format = "CSV";
  layer_.encoding = reader_.encoding();
  describe_location(location(), layer_);
}

void TextPoints::set_fields(std::vector<Field> fields) {
  std::vector<FieldType> types(fields.size());
  std::transform(fields.begin(), fields.end(), types.begin(), std::mem_fn(&Field::type));
  reader_.set_types(std::move(types));
  layer_.schema.fields = std::move(fields);
}

std::unique_ptr<PointBatch> TextPoints::read() {
  TextReader::Batch batch = reader_.read();
  return batch ? std::make_unique<TextPointBatch>(reader_, std::move(batch)) : nullptr;
}

std::vector<TypeEvidence> TextPoints::tally() && {
  using Batch = TextReader::Batch;
  std::vector<TypeEvidence> all(layer_.schema.fields.size());
  std::mutex mutex;
  const auto read = [&](tbb::flow_control& control) {
    Batch batch = reader_.read();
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
    reader_.settle(*batch);
    return batch;
  };
  const auto tally = [&](Batch batch) {
    std::vector<TypeEvidence> own(all.size());
    batch->tally(own);
    const std::scoped_lock lock(mutex);
    for (std::size_t column = 0; column < all.size(); ++column) {
      all[column].add(own[column]);
    }
  };
  constexpr auto in_order = tbb::filter_mode::serial_in_order;
  constexpr auto parallel = tbb::filter_mode::parallel;
  tbb::parallel_pipeline(2 * tbb::this_task_arena::max_concurrency(),
                         tbb::make_filter<void, Batch>(in_order, read) &
                             tbb::make_filter<Batch, Batch>(parallel, parse) &
                             tbb::make_filter<Batch, Batch>(in_order, settle) &
                             tbb::make_filter<Batch, void>(parallel, tally));
  return all;
}

}  // namespace vorojoin
