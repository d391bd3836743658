#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "index/words.hpp"

namespace vorojoin {

/// Room for the records of a tree while threads build it. A record has its final address from the
/// start, so joining the pages into one array changes nothing in them.
class RecordPages {
 public:
  struct Room {
    std::uint32_t* words = nullptr;
    std::uint32_t address = 0;
  };

  /// What is left of one thread's page.
  struct Cursor {
    Room next;
    std::size_t left = 0;
  };

  /// Zeroed words at an address that is a multiple of Entry::alignment, or of a cache line if all
  /// records of this cursor fill whole lines. Thread-safe for different cursors.
  Room claim(Cursor& cursor, std::size_t size);

  /// Leaves the pages empty.
  Words join();

 private:
  Room add_page(std::size_t size);

  static constexpr std::size_t words_per_line = 16;

  std::mutex mutex_;
  std::vector<std::vector<std::uint32_t>> pages_{std::vector<std::uint32_t>(words_per_line)};
  std::size_t size_ = words_per_line;
};

}  // namespace vorojoin
