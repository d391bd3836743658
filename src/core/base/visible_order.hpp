#pragma once

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace vorojoin {

/// Shows ThreadSanitizer an order that TBB keeps inside its uninstrumented library: each scope with
/// a token happens after the scopes with that token that have ended. Does nothing in other builds.
class VisibleOrder {
 public:
  explicit VisibleOrder(void* token) : token_(token) { begin(token_); }
  ~VisibleOrder() { end(token_); }
  VisibleOrder(const VisibleOrder&) = delete;
  VisibleOrder& operator=(const VisibleOrder&) = delete;

#ifdef __SANITIZE_THREAD__
  static void begin(void* token) { __tsan_acquire(token); }
  static void end(void* token) { __tsan_release(token); }
#else
  static void begin(void* /*token*/) {}
  static void end(void* /*token*/) {}
#endif

 private:
  void* token_;
};

}  // namespace vorojoin
