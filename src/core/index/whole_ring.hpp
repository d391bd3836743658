#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/convexity.hpp"
#include "core/geometry/words.hpp"
#include "core/index/lane.hpp"

namespace vorojoin {

/// The record of a small zone: a lane for each edge of its one ring, positive to the edge's left.
/// In a convex ring it is positive where the centroid is nearer than the edge's generator, and no
/// heights are needed.
///
/// Its words are a head, the three or four arrays, the zone and the frame. What follows the arrays
/// lets a vector load run past their end and stay within the record.
class WholeRing {
 public:
  /// A bit for each fits in one integer.
  static constexpr std::uint32_t most_edges = 64;

  enum class Array : std::uint32_t { normal_x, normal_y, offset, start_y };

  static std::size_t size_for(std::size_t edges, bool convex) {
    return end_of_arrays(edges, convex) + 1 + words_of<Frame>;
  }

  /// `ring` is closed, and `outer_offsets` has an entry for each of its edges.
  static void write(std::uint32_t zone, std::span<const Point> ring, Convexity convexity,
                    Point inner, std::span<const Point> outer_offsets, std::uint32_t* words);

  explicit WholeRing(const std::uint32_t* words) : words_(words) {}

  /// 0 for a record that was never written.
  std::uint32_t edges() const { return words_[0] >> 1U; }
  bool is_convex() const { return (words_[0] & 1U) != 0; }
  std::size_t size() const { return size_for(edges(), is_convex()); }
  const std::uint32_t* array(Array which) const { return words_ + start_of(which, edges()); }
  std::uint32_t zone() const { return words_[end_of_arrays(edges(), is_convex())]; }
  Frame frame() const { return load_from<Frame>(words_ + end_of_arrays(edges(), is_convex()) + 1); }

 private:
  static std::size_t start_of(Array which, std::size_t edges) {
    return 1 + static_cast<std::size_t>(which) * edges;
  }
  static std::size_t end_of_arrays(std::size_t edges, bool convex) {
    return 1 + (4 - static_cast<std::size_t>(convex)) * edges;
  }

  const std::uint32_t* words_;
};

}  // namespace vorojoin
