#include "core/index/box_tree.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <array>

#include "core/index/slots.hpp"

namespace vorojoin {
namespace {

using Boxes = std::span<const NumberedBox>;

/// One vector instruction tests this many.
constexpr std::size_t boxes_worth_no_division = 16;
/// A box that a border cuts is listed on both sides. Dividing stops before the boxes of a square
/// have been multiplied by more than this.
constexpr double most_copies = 8;
constexpr std::size_t boxes_worth_tasks = 4096;

struct SharedByBoxBuild {
  struct OfThread {
    Cursors cursors;
    std::vector<std::uint32_t> crowded;
  };

  RecordSpace records;
  tbb::enumerable_thread_specific<OfThread> threads;
};

/// Picks out the boxes that reach one quarter of a square.
class QuarterSieve {
 public:
  QuarterSieve(Square square, int which) : which_(which), middle_(square.quarter(3)) {}

  bool keeps(const UnitBox& box) const {
    const bool across = (which_ & 1) != 0 ? box.east >= middle_.column : box.west < middle_.column;
    const bool along = (which_ & 2) != 0 ? box.north >= middle_.row : box.south < middle_.row;
    return (static_cast<unsigned>(across) & static_cast<unsigned>(along)) != 0;
  }

  /// `kept` has room for one more than those that it keeps, which spares a branch.
  void copy(Boxes boxes, NumberedBox* kept) const {
    for (const NumberedBox& each : boxes) {
      *kept = each;
      kept += static_cast<int>(keeps(each.box));
    }
  }

 private:
  int which_;
  Square middle_;
};

/// Divides one square, and the boxes in it, on one thread.
class BoxDivider {
 public:
  explicit BoxDivider(SharedByBoxBuild& shared) : shared_(shared), own_(shared.threads.local()) {}

  void place(Square square, Boxes boxes, double copies, const Slots& slots) {
    if (boxes.size() <= boxes_worth_no_division || !slots.can_divide(square)) {
      add_list(square, boxes, slots);
      return;
    }
    const std::array<std::uint32_t, 4> counts = count_in_quarters(square, boxes);
    copies *= (0.0 + counts[0] + counts[1] + counts[2] + counts[3]) / boxes.size();
    if (copies > most_copies) {
      add_list(square, boxes, slots);
      return;
    }
    const Slots below = slots.for_quarters_of(square, shared_.records, own_.cursors.nodes);
    const auto place_with = [&](BoxDivider& divider, int which) {
      if (counts[which] > 0) {
        std::vector<NumberedBox>& kept = divider.kept_by_shift_[square.shift];
        kept.resize(std::max<std::size_t>(kept.size(), counts[which] + 1));
        QuarterSieve(square, which).copy(boxes, kept.data());
        divider.place(square.quarter(which), Boxes(kept).first(counts[which]), copies, below);
      }
    };
    for_each_quarter(*this, shared_, boxes.size() >= boxes_worth_tasks, place_with);
  }

 private:
  static std::array<std::uint32_t, 4> count_in_quarters(Square square, Boxes boxes) {
    std::array<std::uint32_t, 4> counts{};
    for (const NumberedBox& each : boxes) {
      for (int which = 0; which < 4; ++which) {
        counts[which] += static_cast<int>(QuarterSieve(square, which).keeps(each.box));
      }
    }
    return counts;
  }

  void add_list(Square square, Boxes boxes, const Slots& slots) {
    if (boxes.size() > BoxList::most_boxes) {
      for (const NumberedBox& each : boxes) {
        own_.crowded.push_back(each.number);
      }
      return;
    }
    const auto room = shared_.records.claim(own_.cursors.others, BoxList::size_for(boxes.size()));
    room.words[0] = BoxList::head(boxes.size(), square);
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      room.words[1 + i] = BoxList::pack(boxes[i].box, square);
      room.words[1 + boxes.size() + i] = boxes[i].number;
    }
    slots.fill(square, Entry::to(Entry::Kind::leaf, room.address));
  }

  SharedByBoxBuild& shared_;
  SharedByBoxBuild::OfThread& own_;
  /// Reused from square to square, so that the small ones allocate nothing.
  std::array<std::vector<NumberedBox>, 32> kept_by_shift_;
};

}  // namespace

BoxTree build_box_tree(const Grid& grid, std::span<const NumberedBox> boxes) {
  BoxTree built{{.grid = grid, .root = Words(grid.root_size())}};
  SharedByBoxBuild shared;
  BoxDivider(shared).place(grid.whole(), boxes, 1, Slots::of_root(built.tree));
  built.tree.records = shared.records.finish();
  std::vector<std::uint32_t>& crowded = built.crowded;
  for (const SharedByBoxBuild::OfThread& thread : shared.threads) {
    crowded.insert(crowded.end(), thread.crowded.begin(), thread.crowded.end());
  }
  std::sort(crowded.begin(), crowded.end());
  crowded.erase(std::unique(crowded.begin(), crowded.end()), crowded.end());
  return built;
}

}  // namespace vorojoin
