#pragma once

#include <bit>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace vorojoin {

static_assert(std::endian::native == std::endian::little, "stored numbers are little-endian");

template <class T>
std::string_view bytes_of(std::span<const T> values) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <class T>
void append_bytes(std::string& bytes, const T& value) {
  bytes += bytes_of(std::span(&value, 1));
}

/// Takes a value off the front of `bytes`, which must be long enough.
template <class T>
T pop_bytes(std::string_view& bytes) {
  T value;
  std::memcpy(static_cast<void*>(&value), bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

}  // namespace vorojoin
