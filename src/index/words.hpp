#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <span>

namespace vorojoin {

/// An array of 32-bit words, not initialised, that starts on a cache line and, where the system has
/// them, lies in huge pages: look-ups jump about in it.
class Words {
 public:
  Words() = default;
  explicit Words(std::size_t size);

  std::size_t size() const { return size_; }
  std::uint32_t* data() { return words_.get(); }
  const std::uint32_t* data() const { return words_.get(); }

 private:
  struct Free {
    void operator()(std::uint32_t* words) const { std::free(words); }
  };

  std::unique_ptr<std::uint32_t, Free> words_;
  std::size_t size_ = 0;
};

template <class T>
inline constexpr std::size_t words_of = sizeof(T) / sizeof(std::uint32_t);

template <class T>
T load_from(const std::uint32_t* words) {
  T value;
  std::memcpy(static_cast<void*>(&value), words, sizeof value);
  return value;
}

template <class T>
void store_to(std::uint32_t* words, const T& value) {
  std::memcpy(words, &value, sizeof value);
}

}  // namespace vorojoin
