#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "engine/crs/operation_areas.hpp"
#include "engine/crs/transform.hpp"

namespace vorojoin {

/// Moves points to within a margin of where PROJ would, several times faster, by a quadratic in
/// each small tile of the source plane. docs/algorithm.md says when a tile is trusted.
/// For one thread at a time.
class RoughTransform {
 public:
  /// An x and a y in one register, which every processor that we build for has.
  using Pair = double __attribute__((vector_size(sizeof(Point))));

  /// What the transforms of all threads have in common.
  struct Plan {
    OperationAreas areas;
    /// The points have heights, which a tile knows nothing of.
    bool with_heights = false;
  };

  /// `exact` and `plan` must outlive this object. `margin` is in target units.
  RoughTransform(Transform& exact, const Plan& plan, double margin);

  /// Writes NaN for a point that it does not vouch for.
  void apply(std::span<const double> x, std::span<const double> y, std::span<double> moved_x,
             std::span<double> moved_y);

 private:
  /// Coefficients by power of v, then of u, where u and v run from -1/2 to 1/2 across the tile.
  using Patch = std::array<std::array<Pair, 3>, 3>;

  /// Names a tile. None has zeros.
  using Key = std::array<std::uint64_t, 2>;

  struct Tile {
    Key key{};
    const Patch* patch = nullptr;
    std::uint32_t visits = 0;
  };

  /// Counts a visit to a tile with no patch, and fits one when that has become worth it.
  void visit(Tile& tile, Key key, Point centre, Point point);
  /// `centre` is whole numbers, in units of the tile size.
  bool fit(Point centre, Patch& patch);
  /// Whether PROJ takes this operation everywhere in the tile, and a quadratic may stand for it.
  bool has_only(std::size_t operation, const Box& tile);

  Transform& exact_;
  const Plan& plan_;
  double tile_size_;
  double margin_;
  std::size_t newcomers_to_ask_ = 4096;
  std::vector<Tile> tiles_;
  std::deque<Patch> patches_;
};

}  // namespace vorojoin
