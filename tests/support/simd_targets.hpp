#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace vorojoin {

inline const std::int64_t best_simd_target = hwy::SupportedAndGeneratedTargets().front();

inline bool on_best_simd_target() {
  return hwy::SupportedAndGeneratedTargets().front() == best_simd_target;
}

/// Runs a check once for each instruction set that was compiled and that this machine has.
template <class Check>
void on_every_simd_target(Check check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace vorojoin
