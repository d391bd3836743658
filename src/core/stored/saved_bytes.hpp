#pragma once

#include <stdexcept>
#include <string_view>

#include "core/geometry/bytes.hpp"

namespace vorojoin {

/// What was saved is not what this program would have saved.
class DamagedIndex : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  static void unless(bool sound, const char* otherwise) {
    if (!sound) {
      throw DamagedIndex(otherwise);
    }
  }
};

/// Takes a part of a saved index apart, from the front.
class SavedBytes {
 public:
  explicit SavedBytes(std::string_view saved) : rest_(saved) {}

  std::string_view take_bytes(std::size_t size) {
    DamagedIndex::unless(size <= rest_.size(), "a part of it is cut short");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class T>
  T take() {
    std::string_view taken = take_bytes(sizeof(T));
    return pop_bytes<T>(taken);
  }

  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

}  // namespace vorojoin
