#include "core/index/cell.hpp"

#include <bit>

#include "core/index/edge_reach.hpp"

namespace vorojoin {
namespace {

unsigned count_of_quarters(unsigned bits) {
  return (bits & 1U) + (bits >> 1U & 1U) + (bits >> 2U & 1U) + (bits >> 3U);
}

void end_outline(Cell& cell, std::uint32_t polygon, bool backdrop) {
  const auto end = static_cast<std::uint32_t>(cell.pieces.size());
  if (end > (cell.outlines.empty() ? 0 : cell.outlines.back().end)) {
    cell.outlines.push_back({polygon, end, backdrop});
  } else if (backdrop) {
    cell.covering.push_back(polygon);
  }
}

/// Deals out the pieces of one polygon after another to the quarters of a cell.
class PieceSplitter {
 public:
  PieceSplitter(const Linework& linework, const Box& whole, std::array<Cell, 4>& quarters)
      : linework_(linework),
        whole_(whole),
        middle_{quarters[0].box.max_x, quarters[0].box.max_y},
        boxes_{quarters[0].box, quarters[1].box, quarters[2].box, quarters[3].box},
        quarters_(quarters) {}

  void deal(std::span<const Cell::Piece> pieces, const Cell::Outline& outline) {
    reached_ = 0;
    backdrops_ = outline.backdrop ? 0b1111 : 0;
    for (const Cell::Piece piece : pieces) {
      if (piece.is_run) {
        deal_run(piece);
      } else {
        deal_edge(piece);
      }
    }
    for (unsigned rest = reached_ | backdrops_; rest != 0; rest &= rest - 1) {
      const int which = std::countr_zero(rest);
      end_outline(quarters_[which], outline.polygon, (backdrops_ >> which & 1U) != 0);
    }
  }

 private:
  void deal_run(Cell::Piece piece) {
    const Run& run = linework_.runs[piece.number];
    if (!give_if_inside_a_quarter(piece, run.box, run.edges)) {
      for (const std::uint32_t edge : edges_in(piece, linework_)) {
        deal_edge({edge, false, piece.allowance / static_cast<float>(run.edges)});
      }
    }
  }

  void deal_edge(Cell::Piece edge) {
    const Point a = linework_.vertices[edge.number];
    const Point b = linework_.vertices[edge.number + 1];
    const Box box{std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
    if (!give_if_inside_a_quarter(edge, box, 1)) {
      share_out(edge, a, b, box);
    }
  }

  /// What is strictly inside a quarter is level with no corner, so it changes no backdrop.
  bool give_if_inside_a_quarter(Cell::Piece piece, const Box& box, std::uint32_t edges) {
    const bool east = box.min_x > middle_.x;
    const bool north = box.min_y > middle_.y;
    const unsigned which = static_cast<unsigned>(east) + 2 * static_cast<unsigned>(north);
    const Box& quarter = boxes_[which];
    const bool inside = box.min_x > quarter.min_x && box.max_x < quarter.max_x &&
                        box.min_y > quarter.min_y && box.max_y < quarter.max_y;
    if (inside) {
      give(which, piece, edges);
    }
    return inside;
  }

  void share_out(Cell::Piece edge, Point a, Point b, const Box& edge_box) {
    const Reach reach = reach_of(a, b, edge_box, whole_, boxes_);
    backdrops_ ^= reach.backdrops_changed;
    edge.allowance /= static_cast<float>(count_of_quarters(reach.touched));
    for (unsigned rest = reach.touched; rest != 0; rest &= rest - 1) {
      give(std::countr_zero(rest), edge, 1);
    }
  }

  void give(unsigned which, Cell::Piece piece, std::uint32_t edges) {
    quarters_[which].pieces.push_back(piece);
    quarters_[which].edge_count += edges;
    reached_ |= 1U << which;
  }

  const Linework& linework_;
  Box whole_;
  Point middle_;
  std::array<Box, 4> boxes_;
  std::array<Cell, 4>& quarters_;
  /// A bit for each quarter.
  unsigned reached_ = 0;
  unsigned backdrops_ = 0;
};

void add_runs(IndexRange edges, Linework& linework) {
  constexpr std::uint32_t longest_run = 8;
  const std::span<const Point> vertices = linework.vertices;
  for (std::uint32_t first = edges.first; first < edges.last;) {
    std::uint32_t count = 0;
    while (count < longest_run && first + count < edges.last &&
           vertices[first + count] != vertices[first + count + 1]) {
      ++count;
    }
    if (count > 0) {
      linework.runs.push_back({Box::around(vertices.subspan(first, count + 1)), first, count});
    }
    first += std::max(count, 1U);
  }
}

}  // namespace

Cell Cell::around(const ZoneSet& zones, std::span<const std::uint32_t> polygons, const Box& box,
                  float allowance, Linework& linework) {
  linework.vertices = zones.vertices();
  linework.runs.reserve(polygons.size() + zones.vertices().size() / 8);
  Cell cell{.box = box};
  for (std::uint32_t polygon = 0; polygon < polygons.size(); ++polygon) {
    for (const std::uint32_t ring : zones.rings_of(polygons[polygon])) {
      add_runs(zones.edges_of(ring), linework);
    }
    for (std::uint32_t run = cell.pieces.size(); run < linework.runs.size(); ++run) {
      const std::uint32_t edges = linework.runs[run].edges;
      cell.pieces.push_back({run, true, allowance * static_cast<float>(edges)});
      cell.edge_count += edges;
    }
    end_outline(cell, polygon, false);
  }
  return cell;
}

void Cell::split(const Linework& linework, std::array<Cell, 4>& quarters) const {
  for (Cell& quarter : quarters) {
    quarter.pieces.clear();
    quarter.outlines.clear();
    quarter.covering.clear();
    quarter.edge_count = 0;
  }
  PieceSplitter splitter(linework, box, quarters);
  std::uint32_t start = 0;
  for (const Outline& outline : outlines) {
    splitter.deal(std::span(pieces).subspan(start, outline.end - start), outline);
    start = outline.end;
  }
}

}  // namespace vorojoin
