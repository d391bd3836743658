#pragma once

#include <span>
#include <vector>

#include "core/index/answer.hpp"
#include "engine/visits/block_store.hpp"

namespace vorojoin {

struct Fix {
  /// Microseconds since 1970.
  std::int64_t time;
  /// As its file has it.
  Point point;
  std::uint32_t track;
  Answer answer;
};

/// Puts fixes in order of track and time. Ties keep the order in which they came. Whenever memory
/// is full, its fixes go to a store as sorted blocks, which are merged in the end.
class FixSorter {
 public:
  FixSorter(OpenBlockStore open_store, std::size_t most_held)
      : open_store_(std::move(open_store)), most_held_(most_held) {}

  void add(std::vector<Fix> fixes);
  /// After the last. `tracks` has each of them, in the order in which they are wanted.
  void finish(std::vector<std::uint32_t> tracks);
  /// Appends until there are `size`, or none are left.
  void fill(std::vector<Fix>& fixes, std::size_t size);

 private:
  /// Of those that are held.
  struct Track {
    std::size_t count = 0;
    std::size_t end = 0;
    std::int64_t last_time = INT64_MIN;
    bool in_order = true;
  };

  /// What is left of a block.
  struct Cursor {
    std::int64_t number;
    std::vector<Fix> fixes;
    std::size_t next = 0;

    static bool comes_later(const Cursor& a, const Cursor& b) {
      return std::pair(a.fixes[a.next].time, a.number) > std::pair(b.fixes[b.next].time, b.number);
    }
  };

  std::span<const Fix*> held_of(const Track& track) {
    return std::span(order_).subspan(track.end - track.count, track.count);
  }
  void sort_held();
  void spill();
  /// These two return whether the track has more.
  bool take_held(std::vector<Fix>& fixes, std::size_t size);
  bool take_stored(std::vector<Fix>& fixes, std::size_t size);
  void read_block();

  OpenBlockStore open_store_;
  std::size_t most_held_;
  std::vector<std::vector<Fix>> held_;
  std::size_t held_count_ = 0;
  std::vector<Track> tracks_;
  std::vector<const Fix*> order_;
  std::unique_ptr<BlockStore> store_;

  std::vector<std::uint32_t> wanted_;
  std::size_t tracks_done_ = 0;
  std::size_t taken_of_track_ = 0;
  /// A heap, with at most a block from each spill.
  std::vector<Cursor> merging_;
  std::optional<Cursor> upcoming_;
};

}  // namespace vorojoin
