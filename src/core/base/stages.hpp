#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace vorojoin {

enum class Threads : bool { one_in_order, all };

template <class Item>
struct Stage {
  Threads threads;
  std::function<void(Item&)> work;
};

/// How many items may be on their way at once.
std::size_t stage_slots();
/// For run_stages.
void run_stages_on_slots(std::size_t slots, const std::function<bool(std::size_t)>& start,
                         const std::vector<Stage<const std::size_t>>& stages,
                         const std::function<void(std::size_t)>& clear);

/// Passes items through the stages, of which the last must keep order, until `start` returns false
/// for a fresh one. Of several errors, that of the earliest item is thrown, whatever the threads
/// do.
template <class Item>
void run_stages(const std::function<bool(Item&)>& start, const std::vector<Stage<Item>>& stages) {
  // They are kept here, since TBB would leak those that it holds when a stage throws.
  std::vector<std::optional<Item>> items(stage_slots());
  std::vector<Stage<const std::size_t>> on_slots;
  on_slots.reserve(stages.size());
  for (const Stage<Item>& stage : stages) {
    on_slots.push_back({stage.threads, [&](std::size_t slot) { stage.work(items[slot].value()); }});
  }
  run_stages_on_slots(
      items.size(), [&](std::size_t slot) { return start(items[slot].emplace()); }, on_slots,
      [&](std::size_t slot) { items[slot].reset(); });
}

}  // namespace vorojoin
