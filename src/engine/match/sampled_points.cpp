#include "engine/match/sampled_points.hpp"

#include <algorithm>

#include "core/columns/location_columns.hpp"

namespace vorojoin {
namespace {

class SettledBatch final : public PointBatch {
 public:
  explicit SettledBatch(std::unique_ptr<PointBatch> batch) : batch_(std::move(batch)) {}

  void parse() override {}
  void settle() override {}
  Rows& rows() override { return batch_->rows(); }
  const std::string& path() const override { return batch_->path(); }
  std::string position(std::size_t row) const override { return batch_->position(row); }
  std::span<const std::string> track_names() const override { return batch_->track_names(); }

 private:
  std::unique_ptr<PointBatch> batch_;
};

}  // namespace

SampledPoints::SampledPoints(PointSource& source, bool wants_rows) : source_(source) {
  const std::vector<Field>& fields = source.layer().schema.fields;
  sample_ = sample_of(fields, 0, {});
  while (wants_rows && sample_.rows.size() < rows_sampled) {
    std::unique_ptr<PointBatch> batch = source.read();
    if (!batch) {
      ended_ = true;
      break;
    }
    batch->parse();
    batch->settle();
    Rows& rows = batch->rows();
    const TableSample more =
        sample_of(fields, std::min(rows.size(), rows_sampled - sample_.rows.size()),
                  [&](std::size_t row, std::size_t column) { return rows.cell(row, column); });
    sample_.rows.insert(sample_.rows.end(), more.rows.begin(), more.rows.end());
    if (rows.size() > 0) {
      settled_.push_back(std::make_unique<SettledBatch>(std::move(batch)));
    }
  }
}

std::unique_ptr<PointBatch> SampledPoints::read() {
  if (settled_.empty()) {
    return ended_ ? nullptr : source_.read();
  }
  std::unique_ptr<PointBatch> batch = std::move(settled_.front());
  settled_.pop_front();
  return batch;
}

}  // namespace vorojoin
