#pragma once

#include <atomic>
#include <cstdint>

#include "core/geometry/words.hpp"

namespace vorojoin {

/// Room for the records of a tree while threads build it. Records never move: the space is a long
/// run of addresses, of which only the part that is used takes memory.
class RecordSpace {
 public:
  struct Room {
    std::uint32_t* words = nullptr;
    std::uint32_t address = 0;
  };

  /// What is left of the stretch that one thread claimed.
  struct Cursor {
    std::size_t next = 0;
    std::size_t end = 0;
  };

  RecordSpace();

  /// Zeroed words at an address that is a multiple of Entry::alignment, or of a cache line if all
  /// records of this cursor fill whole lines. Thread-safe for different cursors.
  Room claim(Cursor& cursor, std::size_t size);

  /// Gives up the records, with their padding.
  Words finish();

 private:
  std::size_t claim_stretch(std::size_t size);

  Words words_;
  std::atomic<std::size_t> used_ = words_per_line;
};

}  // namespace vorojoin
