#include "write/row_tails.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "geometry/huge_pages.hpp"

namespace vorojoin {

static_assert(sizeof(RowTail) == 32, "two fill a line of the cache");

// Zeros from calloc take no memory until they are used.
RowTails::RowTails(std::uint32_t count, Format format)
    : count_(count),
      format_(std::move(format)),
      memory_(std::calloc(count + std::size_t{1}, sizeof(RowTail)), std::free) {
  void* start = memory_.get();
  std::size_t bytes = (count + std::size_t{1}) * sizeof(RowTail);
  if (!start) {
    throw std::bad_alloc();
  }
  tails_ =
      static_cast<RowTail*>(std::align(sizeof(RowTail), count * sizeof(RowTail), start, bytes));
}

void RowTails::format_all() {
  prefer_huge_pages(tails_, count_ * sizeof(RowTail));
  tbb::parallel_for(tbb::blocked_range<std::uint32_t>(0, count_), [&](const auto& numbers) {
    Workspace& workspace = workspaces_.local();
    for (std::uint32_t number = numbers.begin(); number < numbers.end(); ++number) {
      workspace.text.clear();
      store(tails_[number], format_(number, workspace.text), workspace);
      tails_[number].state_ = ready;
    }
  });
}

// Two threads that race make the same text. The loser waits only for the winner to copy it.
void RowTails::format_once(std::uint32_t number) {
  Workspace& workspace = workspaces_.local();
  workspace.text.clear();
  RowTail made{};
  store(made, format_(number, workspace.text), workspace);
  RowTail& tail = tails_[number];
  const std::atomic_ref state(tail.state_);
  if (std::uint16_t expected = unformatted; state.compare_exchange_strong(expected, being_stored)) {
    std::memcpy(tail.place_, made.place_, RowTail::room);
    tail.size_ = made.size_;
    tail.guarded_cells_ = made.guarded_cells_;
    state.store(ready, std::memory_order_release);
  }
  while (state.load(std::memory_order_acquire) != ready) {
    std::this_thread::yield();
  }
}

void RowTails::store(RowTail& tail, std::uint32_t guarded_cells, Workspace& workspace) {
  const std::string& text = workspace.text;
  char* place = tail.place_;
  if (text.size() > RowTail::room) {
    place = static_cast<char*>(workspace.arena.allocate(text.size(), 1));
    std::memcpy(tail.place_, static_cast<const void*>(&place), sizeof place);
  }
  text.copy(place, text.size());
  tail.size_ = text.size();
  tail.guarded_cells_ = std::min<std::uint32_t>(guarded_cells, UINT16_MAX);
}

}  // namespace vorojoin
