#pragma once

#include <algorithm>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace vorojoin {

/// Large buffers between their uses. A thread gets back the one that it left, which is still in its
/// core's cache. Thread-safe.
template <class Buffer>
class Spares {
 public:
  /// Absent when the caller had better make a new one.
  std::optional<Buffer> take() {
    const std::scoped_lock lock(mutex_);
    const auto left_by = [](std::thread::id thread) {
      return [thread](const Spare& spare) { return spare.thread == thread; };
    };
    auto found =
        std::find_if(spares_.rbegin(), spares_.rend(), left_by(std::this_thread::get_id()));
    if (found == spares_.rend()) {
      // Taking another thread's only one would make that take someone else's in turn.
      found = std::find_if(spares_.rbegin(), spares_.rend(), [&](const Spare& spare) {
        return std::count_if(spares_.begin(), spares_.end(), left_by(spare.thread)) > 1;
      });
    }
    if (found == spares_.rend()) {
      return std::nullopt;
    }
    std::optional<Buffer> buffer = std::move(found->buffer);
    spares_.erase(std::next(found).base());
    return buffer;
  }

  void leave(Buffer buffer) {
    const std::scoped_lock lock(mutex_);
    spares_.push_back({std::this_thread::get_id(), std::move(buffer)});
  }

 private:
  struct Spare {
    std::thread::id thread;
    Buffer buffer;
  };

  std::mutex mutex_;
  std::vector<Spare> spares_;
};

}  // namespace vorojoin
