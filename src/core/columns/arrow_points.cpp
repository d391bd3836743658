#include "core/columns/arrow_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/error.hpp"
#include "core/table/arrow_columns.hpp"

namespace vorojoin {
namespace {

class ArrowPoints final : public PointSource {
 public:
  ArrowPoints(ArrowArrayStream& stream, std::string name, const LocationRequest& request,
              Notices& notices)
      : stream_(stream), name_(std::move(name)), layout_(read_layout()), ahead_(next_columns()) {
    constexpr std::size_t rows_sampled = 1000;
    layer_.schema.fields = layout_.fields();
    const auto sampled = [&](std::size_t row, std::size_t column) {
      return ahead_->at(row, column);
    };
    const std::size_t rows = ahead_ ? std::min(ahead_->rows(), rows_sampled) : 0;
    location_ =
        choose_location(sample_of(layout_.fields(), rows, sampled), request, name_, notices);
    describe_location(location_, layer_);
  }

  const PointLayer& layer() const override { return layer_; }
  std::optional<double> progress() const override { return {}; }
  std::uint64_t rows_given() const override { return rows_given_; }
  void finish() override {}

  std::unique_ptr<PointBatch> read() override {
    if (!ahead_) {
      ahead_ = next_columns();
    }
    if (!ahead_) {
      return nullptr;
    }
    return std::make_unique<Batch>(*this, std::move(ahead_));
  }

 private:
  class Batch final : public PointBatch {
   public:
    Batch(ArrowPoints& points, std::unique_ptr<ArrowColumns> columns)
        : points_(points), size_(columns->rows()), columns_(std::move(columns)) {}

    void parse() override {
      LocationReader reader(points_.location_);
      std::vector<Coordinates> locations(1);
      for (std::size_t row = 0; row < size_; ++row) {
        reader.append_values([&](std::size_t column) { return columns_->at(row, column); },
                             locations[0]);
      }
      if (locations[0].x.size() != size_) {
        throw Error(points_.name_, "it has multipoints", "give each point a row of its own");
      }
      rows_.emplace(points_.layer_.schema, std::move(columns_), std::move(locations));
    }

    void settle() override {
      first_ = std::exchange(points_.rows_given_, points_.rows_given_ + size_);
    }
    Rows& rows() override { return rows_.value(); }
    const std::string& path() const override { return points_.name_; }
    std::string position(std::size_t row) const override {
      return fmt::format("row {}", first_ + row);
    }

   private:
    ArrowPoints& points_;
    std::size_t size_;
    std::unique_ptr<ArrowColumns> columns_;
    std::optional<ColumnRows> rows_;
    std::uint64_t first_ = 0;
  };

  void check(int status) {
    if (status != 0) {
      const char* const reason = stream_->get_last_error(stream_.get());
      throw Error(name_, fmt::format("it cannot be read ({})", reason ? reason : "no reason given"),
                  "check what makes it");
    }
  }

  ArrowLayout read_layout() {
    ArrowOwner<ArrowSchema> schema;
    check(stream_->get_schema(stream_.get(), schema.get()));
    return {*schema.get(), name_};
  }

  /// The next that has rows; null at the end.
  std::unique_ptr<ArrowColumns> next_columns() {
    while (!ended_) {
      ArrowOwner<ArrowArray> batch;
      check(stream_->get_next(stream_.get(), batch.get()));
      ended_ = batch->release == nullptr;
      if (!ended_ && batch->length > 0) {
        return std::make_unique<ArrowColumns>(layout_, std::move(batch));
      }
    }
    return nullptr;
  }

  ArrowOwner<ArrowArrayStream> stream_;
  std::string name_;
  bool ended_ = false;
  ArrowLayout layout_;
  std::unique_ptr<ArrowColumns> ahead_;
  PointLayer layer_;
  LocationColumns location_;
  std::uint64_t rows_given_ = 0;
};

}  // namespace

std::unique_ptr<PointSource> open_arrow_points(ArrowArrayStream& stream, std::string name,
                                               const LocationRequest& request, Notices& notices) {
  return std::make_unique<ArrowPoints>(stream, std::move(name), request, notices);
}

}  // namespace vorojoin
