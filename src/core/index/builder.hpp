#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/generators.hpp"
#include "core/index/resolution.hpp"
#include "core/index/tree.hpp"

namespace vorojoin {

/// The tree of the edges of the chosen zones, which are in layer order. `units` is Grid::over the
/// layer. Without stored generators it computes them.
///
/// Builds in parallel. The layout in memory depends on the threads; the cells do not.
Tree build_tree(const ZoneSet& zones, std::span<const std::uint32_t> chosen,
                const LayerGenerators* stored, const Grid& units, const Resolution& resolution);

}  // namespace vorojoin
