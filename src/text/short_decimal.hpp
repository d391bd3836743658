#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace vorojoin {

/// parse_short_decimal reads this many bytes from the start of its text, however short that is.
constexpr std::size_t short_decimal_reach = 17;

/// The commonest form of coordinate, read eight digits at a time without a branch on its length:
/// perhaps a minus, 1 to 7 digits, the mark, and 1 to 8 digits. Nothing for any other text.
///
/// The number times 10^8 is a whole number below 2^53, so one division rounds it correctly.
inline std::optional<double> parse_short_decimal(std::string_view text, char decimal_mark) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  const auto load_digits = [](const char* at) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    return word ^ ('0' * each_byte);
  };
  // A carry can spoil only the bytes after one that is no digit.
  const auto non_digits = [](std::uint64_t word) {
    return (word | (word + (0x80 - 10) * each_byte)) & (0x80 * each_byte);
  };
  // Joins neighbours into numbers of 2, then 4, then 8 digits. The first digit is the lowest byte.
  const auto number_of = [](std::uint64_t word) {
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return static_cast<std::int64_t>(word * (1 + (10000ULL << 32)) >> 32);
  };

  const char* start = text.data();
  const bool negative = *start == '-';
  start += negative ? 1 : 0;
  const std::uint64_t whole = load_digits(start);
  const std::size_t whole_digits = std::countr_zero(non_digits(whole)) / 8;
  const std::size_t decimals = text.data() + text.size() - (start + whole_digits + 1);
  if (whole_digits - 1 >= 7 || decimals - 1 >= 8 || start[whole_digits] != decimal_mark) {
    return {};
  }
  const std::uint64_t fraction =
      load_digits(start + whole_digits + 1) & (~std::uint64_t{0} >> 8 * (8 - decimals));
  if (non_digits(fraction) != 0) {
    return {};
  }
  const std::int64_t scaled =
      number_of(whole << 8 * (8 - whole_digits)) * 100'000'000 + number_of(fraction);
  return static_cast<double>(scaled) / (negative ? -1e8 : 1e8);
}

}  // namespace vorojoin
