#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

namespace vorojoin {

/// Puts pieces of tracks in order outside memory, and leaves nothing behind.
class BlockStore {
 public:
  struct Block {
    /// Greater for one that was put later.
    std::int64_t number;
    /// Valid until the next call.
    std::string_view bytes;
  };

  virtual ~BlockStore() = default;

  virtual void put(std::uint32_t track, std::int64_t first_time, std::string_view bytes) = 0;
  /// After the last is put. A track's blocks then come by their first times, and then by number.
  virtual void start_reading(std::uint32_t track) = 0;
  virtual std::optional<Block> next() = 0;
};

using OpenBlockStore = std::function<std::unique_ptr<BlockStore>()>;

}  // namespace vorojoin
