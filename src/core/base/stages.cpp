#include "core/base/stages.hpp"

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <utility>

#include "core/base/visible_order.hpp"

namespace vorojoin {
namespace {

/// A token for VisibleOrder that a stage can name before it reads its own captures.
char pipeline_start;

template <class In, class Out, class Body>
tbb::filter<In, Out> filter_of(Threads threads, Body body) {
  return tbb::make_filter<In, Out>(
      threads == Threads::all ? tbb::filter_mode::parallel : tbb::filter_mode::serial_in_order,
      [body](auto&& input) {
        VisibleOrder::begin(&pipeline_start);
        return body(input);
      });
}

}  // namespace

std::size_t stage_slots() { return 2 * tbb::this_task_arena::max_concurrency() + 1; }

void run_stages_on_slots(std::size_t slots, const std::function<bool(std::size_t)>& start,
                         const std::vector<Stage<const std::size_t>>& stages,
                         const std::function<void(std::size_t)>& clear) {
  std::vector<std::exception_ptr> errors(slots);
  std::vector<char> turns(stages.size());
  std::exception_ptr first_error;
  std::atomic<bool> failed = false;
  std::size_t started = 0;
  bool has_more = true;
  const auto attempt = [&](std::size_t slot, const auto& step) {
    const VisibleOrder after_the_stage_before(&errors[slot]);
    try {
      if (!errors[slot] && !failed) {
        step();
      }
    } catch (...) {
      errors[slot] = std::current_exception();
    }
  };

  // The last stage keeps order, so a slot is free again by the time the ring comes round to it.
  auto chain = filter_of<void, std::size_t>(Threads::one_in_order, [&](tbb::flow_control& flow) {
    const VisibleOrder serial(&started);
    const std::size_t slot = started++ % slots;
    attempt(slot, [&] { has_more = std::exchange(has_more, false) && start(slot); });
    if (failed || (!has_more && !errors[slot])) {
      flow.stop();
    }
    return slot;
  });
  for (std::size_t i = 0; i + 1 < stages.size(); ++i) {
    chain =
        chain & filter_of<std::size_t, std::size_t>(stages[i].threads, [&, i](std::size_t slot) {
          const VisibleOrder serial(
              stages[i].threads == Threads::all ? static_cast<void*>(&errors[slot]) : &turns[i]);
          attempt(slot, [&] { stages[i].work(slot); });
          return slot;
        });
  }
  const auto finish = filter_of<std::size_t, void>(Threads::one_in_order, [&](std::size_t slot) {
    const VisibleOrder serial(&first_error);
    const VisibleOrder last_stage(&errors[slot]);
    attempt(slot, [&] { stages.back().work(slot); });
    if (errors[slot] && !failed.exchange(true)) {
      first_error = errors[slot];
    }
    clear(slot);
  });
  const auto whole = chain & finish;
  VisibleOrder::end(&pipeline_start);
  tbb::parallel_pipeline(slots, whole);
  VisibleOrder::begin(&started);
  VisibleOrder::begin(&first_error);
  if (first_error) {
    std::rethrow_exception(first_error);
  }
}

}  // namespace vorojoin
