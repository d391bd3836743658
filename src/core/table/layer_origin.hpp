#pragma once

#include <cstdint>
#include <string>

namespace vorojoin {

/// How far a format vouches for x being east.
enum class AxisOrder : std::uint8_t { usual, certain, disputed };

/// A layer that a run reads, and so must not write over.
struct LayerOrigin {
  std::string path;
  std::string layer;
};

}  // namespace vorojoin
