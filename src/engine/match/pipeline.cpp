#include "engine/match/pipeline.hpp"

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <vector>

#include "engine/match/visible_order.hpp"

namespace vorojoin {
namespace {

/// A batch on its way through the stages. An error travels with it, so that the one reported is the
/// earliest in the input, whatever the threads do.
struct Slot {
  std::unique_ptr<PointBatch> batch;
  std::unique_ptr<BatchResult> result;
  std::optional<double> share;
  std::exception_ptr error;

  template <class Step>
  Slot* attempt(Step step) {
    const VisibleOrder after_the_stage_before(this);
    try {
      if (!error) {
        step();
      }
    } catch (...) {
      error = std::current_exception();
    }
    return this;
  }
};

/// A token for VisibleOrder that a stage can name before it reads its own captures.
char pipeline_start;

template <class In, class Out, class Body>
tbb::filter<In, Out> stage(tbb::filter_mode mode, Body body) {
  return tbb::make_filter<In, Out>(mode, [body](auto&& input) {
    VisibleOrder::begin(&pipeline_start);
    return body(input);
  });
}

}  // namespace

void stream_batches(PointSource& source, const BatchWork& work, const Progress& progress) {
  // The last stage keeps order, so a slot is free again by the time the ring comes round to it.
  std::vector<Slot> slots(2 * tbb::this_task_arena::max_concurrency() + 1);
  std::size_t batches_read = 0;
  std::uint64_t rows_done = 0;
  bool read_failed = false;
  std::exception_ptr first_error;
  std::atomic<bool> failed = false;

  const auto read = [&](tbb::flow_control& flow) {
    const VisibleOrder serial(&batches_read);
    Slot& slot = slots[batches_read++ % slots.size()];
    const VisibleOrder once_free(&slot);
    if (!read_failed && !failed) {
      slot.attempt([&] {
        slot.batch = source.read();
        slot.share = source.progress();
      });
      read_failed = static_cast<bool>(slot.error);
    }
    if (!slot.batch && !slot.error) {
      flow.stop();
    }
    return &slot;
  };
  const auto parse = [](Slot* slot) { return slot->attempt([&] { slot->batch->parse(); }); };
  const auto settle = [&](Slot* slot) {
    const VisibleOrder serial(&source);
    return slot->attempt([&] { slot->batch->settle(); });
  };
  const auto prepare = [&](Slot* slot) {
    return failed ? slot : slot->attempt([&] { slot->result = work(*slot->batch); });
  };
  const auto deliver = [&](Slot* slot) {
    const VisibleOrder serial(&rows_done);
    const VisibleOrder last_stage(slot);
    if (!failed) {
      slot->attempt([&] {
        slot->result->deliver();
        progress(rows_done += slot->batch->rows().size(), slot->share);
      });
      first_error = slot->error;
      failed = static_cast<bool>(first_error);
    }
    slot->result.reset();
    *slot = Slot();
  };

  constexpr auto in_order = tbb::filter_mode::serial_in_order;
  constexpr auto parallel = tbb::filter_mode::parallel;
  const auto stages = stage<void, Slot*>(in_order, read) & stage<Slot*, Slot*>(parallel, parse) &
                      stage<Slot*, Slot*>(in_order, settle) &
                      stage<Slot*, Slot*>(parallel, prepare) &
                      stage<Slot*, void>(in_order, deliver);
  VisibleOrder::end(&pipeline_start);
  tbb::parallel_pipeline(slots.size(), stages);
  VisibleOrder::begin(&batches_read);
  VisibleOrder::begin(&rows_done);
  if (first_error) {
    std::rethrow_exception(first_error);
  }
}

}  // namespace vorojoin
