#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace vorojoin {

/// Reads a fuzzer's input as edits to sound data, which random bytes would never resemble. Each is
/// five bytes: the piece, a place in it, what to do there, and a value.
inline void apply_edits(std::string_view edits, std::span<std::string> pieces) {
  for (; edits.size() >= 5; edits.remove_prefix(5)) {
    const auto byte = [&](int i) { return static_cast<std::uint8_t>(edits[i]); };
    std::string& piece = pieces[byte(0) % pieces.size()];
    const std::size_t place = (byte(1) | byte(2) << 8U) % (piece.size() + 1);
    const std::size_t run = 1 + byte(3) / 8 % 8;
    switch (byte(3) % 8) {
      case 0:
        piece.resize(place);
        break;
      case 1:
        piece.insert(place, run, edits[4]);
        break;
      case 2:
        piece.erase(place, run);
        break;
      case 3:
        piece.replace(place, run, run, edits[4]);
        break;
      default:
        piece.replace(place, 1, 1, edits[4]);
    }
  }
}

}  // namespace vorojoin
