#include "index/cell.hpp"

#include <bit>

#include "geometry/ray_crossing.hpp"

namespace vorojoin {
namespace {

bool touches(Point a, Point b, const Box& box) {
  if (!box.intersects(
          {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)})) {
    return false;
  }
  const bool eastward = b.x > a.x;
  const bool northward = b.y > a.y;
  const Point leftmost{northward ? box.min_x : box.max_x, eastward ? box.max_y : box.min_y};
  const Point rightmost{northward ? box.max_x : box.min_x, eastward ? box.min_y : box.max_y};
  return orientation(a, b, leftmost) >= 0 && orientation(a, b, rightmost) <= 0;
}

constexpr int no_quarter = 4;

/// The quarter that has the point strictly inside it.
int quarter_around(Point p, const Box& box, Point middle) {
  const bool strictly_inside = p.x > box.min_x && p.x < box.max_x && p.y > box.min_y &&
                               p.y < box.max_y && p.x != middle.x && p.y != middle.y;
  return strictly_inside ? static_cast<int>(p.x > middle.x) + 2 * static_cast<int>(p.y > middle.y)
                         : no_quarter;
}

/// Hands an edge to the quarters it touches. Returns a bit for each whose backdrop it changes,
/// found by counting the edge both ways at the quarter's south-east corner.
unsigned share_out(Cell::Edge edge, Point a, Point b, const Box& whole,
                   std::array<Cell, 4>& quarters) {
  unsigned touched = 0;
  unsigned changed = 0;
  for (unsigned which = 0; which < 4; ++which) {
    const Box& box = quarters[which].box;
    if (box.empty()) {
      continue;
    }
    const Point corner{box.max_x, box.min_y};
    const bool touching = touches(a, b, box);
    const bool counted =
        touching ? ends_beyond(a, b, box.max_x, corner.y) : ray_crosses(a, b, corner);
    touched |= static_cast<unsigned>(touching) << which;
    changed |= static_cast<unsigned>(counted != ends_beyond(a, b, whole.max_x, corner.y)) << which;
  }
  edge.allowance /= static_cast<float>(std::popcount(touched));
  for (; touched != 0; touched &= touched - 1) {
    quarters[std::countr_zero(touched)].edges.push_back(edge);
  }
  return changed;
}

void end_outline(Cell& cell, std::uint32_t polygon, bool backdrop) {
  const auto end = static_cast<std::uint32_t>(cell.edges.size());
  if (end > (cell.outlines.empty() ? 0 : cell.outlines.back().end)) {
    cell.outlines.push_back({polygon, end, backdrop});
  } else if (backdrop) {
    cell.covering.push_back(polygon);
  }
}

}  // namespace

Cell Cell::around(const ZoneSet& zones, const Box& box, float allowance) {
  const std::span<const Point> vertices = zones.vertices();
  Cell cell{.box = box};
  cell.edges.reserve(vertices.size());
  for (std::uint32_t polygon = 0; polygon < zones.polygon_count(); ++polygon) {
    for (const std::uint32_t ring : zones.rings_of(polygon)) {
      for (const std::uint32_t edge : zones.edges_of(ring)) {
        if (vertices[edge] != vertices[edge + 1]) {
          cell.edges.push_back({edge, allowance});
        }
      }
    }
    end_outline(cell, polygon, false);
  }
  return cell;
}

void Cell::split(std::span<const Point> vertices, std::array<Cell, 4>& quarters) const {
  for (Cell& quarter : quarters) {
    quarter.edges.clear();
    quarter.outlines.clear();
    quarter.covering.clear();
  }
  const Point middle{quarters[0].box.max_x, quarters[0].box.max_y};
  std::uint32_t i = 0;
  for (const Outline& outline : outlines) {
    unsigned backdrops = outline.backdrop ? 0b1111 : 0;
    for (; i < outline.end; ++i) {
      const Point a = vertices[edges[i].number];
      const Point b = vertices[edges[i].number + 1];
      const int which = quarter_around(a, box, middle);
      // Most edges are short. One that is well inside a quarter is level with no corner.
      if (which != no_quarter && which == quarter_around(b, box, middle)) {
        quarters[which].edges.push_back(edges[i]);
      } else {
        backdrops ^= share_out(edges[i], a, b, box, quarters);
      }
    }
    for (unsigned which = 0; which < 4; ++which) {
      end_outline(quarters[which], outline.polygon, (backdrops >> which & 1U) != 0);
    }
  }
}

}  // namespace vorojoin
