#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "core/base/strings.hpp"
#include "io/gdal/dataset.hpp"
#include "io/read/point_request.hpp"

namespace vorojoin {

/// What the sources of features have in common.
class FeatureSource : public PointSource {
 public:
  static constexpr std::size_t batch_bytes = std::size_t{1} << 19;

  /// Parsing turns its features into rows.
  class Batch : public PointBatch {
   public:
    explicit Batch(FeatureSource& source) : source_(source) {}

    void settle() final {
      source_.other_shapes_ += other_shapes;
      source_.rows_given_ += fids.size();
    }
    Rows& rows() final { return *made; }
    const std::string& path() const final { return source_.dataset->path(); }
    std::string position(std::size_t row) const final {
      return fmt::format("{} {}", source_.feature_noun, fids[row]);
    }

   protected:
    std::unique_ptr<Rows> made;
    /// One for each row.
    std::vector<std::int64_t> fids;
    std::uint64_t other_shapes = 0;

   private:
    FeatureSource& source_;
  };

  explicit FeatureSource(std::shared_ptr<Dataset> opened) : dataset(std::move(opened)) {
    description.gains_by_reading_ahead = true;
  }

  const PointLayer& layer() const final { return description; }

  std::optional<double> progress() const final {
    const std::uint64_t total = description.expected_rows.value_or(0);
    if (total == 0) {
      return {};
    }
    return std::min(1.0, static_cast<double>(features_read) / static_cast<double>(total));
  }

  std::uint64_t rows_given() const final { return rows_given_; }

  void finish() final {
    if (other_shapes_ > 0) {
      dataset->notices().warn(dataset->path(),
                              fmt::format("{} with lines or polygons counted as having no location",
                                          counted(other_shapes_, "feature")));
    }
  }

 protected:
  std::shared_ptr<Dataset> dataset;
  PointLayer description;
  std::string_view feature_noun = "feature";
  std::uint64_t features_read = 0;

 private:
  std::uint64_t other_shapes_ = 0;
  std::uint64_t rows_given_ = 0;
};

}  // namespace vorojoin
