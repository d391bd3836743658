#pragma once

// The structures of Arrow's C data and stream interfaces, which its specification has every user
// declare for itself, under these guards.

#include <cstdint>

extern "C" {

#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
  int (*get_next)(ArrowArrayStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

#endif
}

namespace vorojoin {

/// One of those structures, released when this goes.
template <class Structure>
class ArrowOwner {
 public:
  ArrowOwner() = default;
  /// Takes it over, as the specification describes a move.
  explicit ArrowOwner(Structure& given) : structure_(given) { given.release = nullptr; }
  ArrowOwner(ArrowOwner&& other) noexcept : ArrowOwner(other.structure_) {}
  ArrowOwner& operator=(ArrowOwner&&) = delete;

  ~ArrowOwner() {
    if (structure_.release) {
      structure_.release(&structure_);
    }
  }

  Structure* get() { return &structure_; }
  const Structure* operator->() const { return &structure_; }

 private:
  Structure structure_{};
};

}  // namespace vorojoin
