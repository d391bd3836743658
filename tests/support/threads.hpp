#pragma once

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

namespace vorojoin {

template <class Check>
void with_threads(int threads, Check check) {
  SCOPED_TRACE(testing::Message() << threads << " threads");
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(check);
}

}  // namespace vorojoin
