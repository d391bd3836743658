#pragma once

#include <algorithm>
#include <cstdint>

#include "vorojoin/geometry.hpp"

namespace vorojoin {

struct Match {
  std::uint32_t zone;
  Location location;

  friend bool operator==(const Match&, const Match&) = default;
};

inline bool satisfies(Location location, Predicate predicate) {
  return (location == Location::interior && predicate != Predicate::touches) ||
         (location == Location::boundary && predicate != Predicate::contains);
}

/// A point's first zone and whether it has more, in one word: (zone + 1) << 2 | flags.
class Answer {
 public:
  static constexpr std::uint32_t most_zones = (1U << 30U) - 1;

  /// No zone.
  constexpr Answer() = default;
  static constexpr Answer from_bits(std::uint32_t bits) { return Answer(bits); }
  static constexpr Answer in(std::uint32_t zone, bool several = false) {
    return Answer((zone + 1) << 2U | (several ? several_flag : 0));
  }
  /// The filter could not tell.
  static constexpr Answer undecided() { return Answer(undecided_flag); }

  constexpr std::uint32_t bits() const { return bits_; }
  bool decided() const { return bits_ != undecided_flag; }
  bool found() const { return (bits_ >> 2U) != 0; }
  bool several() const { return (bits_ & several_flag) != 0; }
  /// All ones when none was found.
  std::uint32_t zone() const { return (bits_ >> 2U) - 1; }

  /// The answer for a point that is also in the interior of `other`.
  Answer with(std::uint32_t other) const {
    return in(std::min(zone(), other), several() || (found() && other != zone()));
  }

  friend bool operator==(const Answer&, const Answer&) = default;

 private:
  static constexpr std::uint32_t undecided_flag = 1;
  static constexpr std::uint32_t several_flag = 2;

  explicit constexpr Answer(std::uint32_t bits) : bits_(bits) {}

  std::uint32_t bits_ = 0;
};

}  // namespace vorojoin
