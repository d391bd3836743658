#include "core/geometry/orientation.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace vorojoin {
namespace {

__extension__ using Uint128 = unsigned __int128;

/// A product of two doubles, unrounded: magnitude * 2^exponent, in units of 2^-2150.
struct Product {
  Uint128 magnitude = 1;
  int exponent = 0;
  bool negative = false;

  Product(double a, double b) {
    multiply(a);
    multiply(b);
  }

  void multiply(double factor) {
    constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
    const auto bits = std::bit_cast<std::uint64_t>(factor);
    const auto biased_exponent = static_cast<int>((bits >> 52U) & 0x7FFU);
    magnitude *= (bits & (hidden_bit - 1)) | (biased_exponent == 0 ? 0 : hidden_bit);
    exponent += std::max(biased_exponent, 1);
    negative = negative != std::signbit(factor);
  }
};

constexpr int digit_bits = 32;
constexpr int digits_per_product = 5;  // 106 bits, shifted by up to 31
constexpr int largest_exponent = 2 * 2047;

/// Adds the products as one long integer. A digit has room to spare, so carries can wait.
int sign_of_sum(const std::array<Product, 6>& products) {
  int lowest = largest_exponent;
  int highest = 0;
  for (const Product& product : products) {
    if (product.magnitude != 0) {
      lowest = std::min(lowest, product.exponent);
      highest = std::max(highest, product.exponent);
    }
  }
  std::array<std::int64_t, largest_exponent / digit_bits + digits_per_product> digits;
  const int length = std::max(highest - lowest, 0) / digit_bits + digits_per_product;
  std::fill_n(digits.begin(), length, 0);

  for (const Product& product : products) {
    const int shift = product.exponent - lowest;
    int place = shift / digit_bits;
    for (Uint128 rest = product.magnitude; rest != 0; rest >>= digit_bits, ++place) {
      const std::uint64_t piece = std::uint64_t{static_cast<std::uint32_t>(rest)}
                                  << (shift % digit_bits);
      const std::int64_t sign = product.negative ? -1 : 1;
      digits[place] += sign * static_cast<std::uint32_t>(piece);
      digits[place + 1] += sign * static_cast<std::int64_t>(piece >> digit_bits);
    }
  }

  std::int64_t carry = 0;
  bool remainder = false;
  for (int place = 0; place < length; ++place) {
    carry += digits[place];
    remainder = remainder || static_cast<std::uint32_t>(carry) != 0;
    carry >>= digit_bits;
  }
  return carry < 0 ? -1 : static_cast<int>(carry > 0 || remainder);
}

}  // namespace

int exact_orientation(Point a, Point b, Point q) {
  const bool both_products_vanish = (b.x == a.x || q.y == a.y) && (b.y == a.y || q.x == a.x);
  if (both_products_vanish || q == b) {
    return 0;
  }
  return sign_of_sum({Product(a.x, b.y), Product(-a.y, b.x), Product(b.x, q.y), Product(-b.y, q.x),
                      Product(q.x, a.y), Product(-q.y, a.x)});
}

}  // namespace vorojoin
