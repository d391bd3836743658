#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/stored/tile.hpp"

namespace vorojoin {

/// The Tree::layout_version of the first release, whose lanes were floats.
inline constexpr std::uint32_t first_released_layout = 2;

/// A tile of that layout as today's would have saved it. Throws DamagedIndex for what it cannot
/// take apart, and leaves all other checks to load_tile.
std::string upgraded_tile(std::string_view saved, const Tiling& tiling, std::uint32_t tile);

}  // namespace vorojoin
