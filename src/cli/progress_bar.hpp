#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

namespace vorojoin {

/// One line on standard error that is redrawn as a run goes on, and wiped when it ends.
class ProgressBar {
 public:
  ProgressBar() = default;
  ~ProgressBar() { wipe(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(std::uint64_t rows, std::optional<double> share);
  void wipe();

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point next_drawing_;
  bool visible_ = false;
};

}  // namespace vorojoin
