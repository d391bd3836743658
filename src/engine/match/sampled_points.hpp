#pragma once

#include <deque>

#include "core/columns/table_sample.hpp"
#include "core/table/point_source.hpp"

namespace vorojoin {

/// A source whose first rows have been looked at. It still gives them all.
class SampledPoints final : public PointSource {
 public:
  /// `source` must outlive it. Unless `wants_rows`, the sample has only the names.
  SampledPoints(PointSource& source, bool wants_rows);

  const TableSample& sample() const { return sample_; }

  const PointLayer& layer() const override { return source_.layer(); }
  std::unique_ptr<PointBatch> read() override;
  std::optional<double> progress() const override { return source_.progress(); }
  std::uint64_t rows_given() const override { return source_.rows_given(); }
  void finish() override { source_.finish(); }

 private:
  PointSource& source_;
  TableSample sample_;
  std::deque<std::unique_ptr<PointBatch>> settled_;
  bool ended_ = false;
};

}  // namespace vorojoin
