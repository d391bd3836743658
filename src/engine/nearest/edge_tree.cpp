#include "engine/nearest/edge_tree.hpp"

#include <algorithm>
#include <mutex>
#include <queue>

#include "engine/nearest/edge_piece.hpp"
#include "engine/nearest/ground_bounds.hpp"

namespace vorojoin {
namespace {

constexpr std::uint32_t edges_per_run = 8;

/// Beyond this many metres a chord falls short of its arc by more than the size of a small zone.
constexpr double longest_telling_chord = 1e5;

/// The zones that a search has come near, of which the answer is the first to tie with the nearest.
class Contenders {
 public:
  explicit Contenders(double limit) : limit_(limit), reach_(limit) {}

  /// Nothing farther can change the answer.
  double reach() const { return reach_; }

  void add(NearestZone found) {
    if (found.metres <= reach_) {
      found_.push_back(found);
      reach_ = std::min({reach_, limit_, found.metres + EdgeTree::tie});
    }
  }

  std::optional<NearestZone> winner() const {
    std::optional<NearestZone> first;
    for (const NearestZone found : found_) {
      if (found.metres <= reach_ &&
          (!first || std::pair(found.zone, found.metres) < std::pair(first->zone, first->metres))) {
        first = found;
      }
    }
    return first;
  }

 private:
  double limit_;
  double reach_;
  std::vector<NearestZone> found_;
};

}  // namespace

/// Consecutive edges of one ring.
struct EdgeTree::Run {
  Box box;
  IndexRange edges;
  std::uint32_t zone;

  static Box box_of(std::span<const Run> runs) {
    Box all;
    for (const Run& run : runs) {
      all.include(run.box);
    }
    return all;
  }

  /// Splits them at the median of the longer side.
  static std::array<std::span<Run>, 2> halves(std::span<Run> runs) {
    const Box all = box_of(runs);
    const auto axis = all.width() > all.height() ? &Point::x : &Point::y;
    const std::size_t half = runs.size() / 2;
    std::nth_element(
        runs.begin(), runs.begin() + half, runs.end(),
        [&](const Run& a, const Run& b) { return a.box.centre().*axis < b.box.centre().*axis; });
    return {runs.first(half), runs.subspan(half)};
  }
};

/// Once grown, a node of one run has pieces, and any other has children.
struct EdgeTree::Node {
  std::span<Run> runs;
  GroundBounds bounds;
  std::once_flag grown;
  std::vector<std::unique_ptr<Node>> children;
  std::vector<EdgePiece> pieces;
};

EdgeTree::EdgeTree(const ZoneSet& zones) : zones_(zones), root_(std::make_unique<Node>()) {}

EdgeTree::~EdgeTree() = default;

void EdgeTree::list_runs() const {
  for (const std::uint32_t zone : IndexRange{0, zones_.zone_count()}) {
    for (const std::uint32_t polygon : zones_.polygons_of(zone)) {
      for (const std::uint32_t ring : zones_.rings_of(polygon)) {
        const IndexRange edges = zones_.edges_of(ring);
        for (std::uint32_t first = edges.first; first < edges.last; first += edges_per_run) {
          const IndexRange run{first, std::min(first + edges_per_run, edges.last)};
          runs_.push_back(
              {Box::around(zones_.vertices().subspan(first, run.size() + 1)), run, zone});
        }
      }
    }
  }
}

void EdgeTree::grow(Node& node, Ground& ground) const {
  if (&node == root_.get()) {
    list_runs();
    node.runs = runs_;
  }
  if (node.runs.size() == 1) {
    for (const std::uint32_t edge : node.runs.front().edges) {
      EdgePiece::cut(zones_.vertices()[edge], zones_.vertices()[edge + 1], ground, node.pieces);
    }
    return;
  }
  for (const std::span<Run> half : Run::halves(node.runs)) {
    for (const std::span<Run> quarter : Run::halves(half)) {
      if (!quarter.empty()) {
        Node& child = *node.children.emplace_back(std::make_unique<Node>());
        child.runs = quarter;
        child.bounds = GroundBounds(Run::box_of(quarter), ground);
      }
    }
  }
}

std::optional<NearestZone> EdgeTree::nearest(Point position, double metres, Ground& ground) const {
  const Spot from = ground.spot(position);
  if (!from.exists()) {
    return std::nullopt;
  }
  Contenders contenders(metres);
  using Waiting = std::pair<double, Node*>;
  const auto farther = [](const Waiting& a, const Waiting& b) { return a.first > b.first; };
  std::priority_queue<Waiting, std::vector<Waiting>, decltype(farther)> waiting(farther);
  waiting.emplace(0, root_.get());
  while (!waiting.empty() && waiting.top().first <= contenders.reach()) {
    const bool far = waiting.top().first > longest_telling_chord;
    Node& node = *waiting.top().second;
    waiting.pop();
    if (far && node.bounds.least_distance(from, ground) > contenders.reach()) {
      continue;
    }
    std::call_once(node.grown, [&] { grow(node, ground); });
    for (const std::unique_ptr<Node>& child : node.children) {
      const double least = child->bounds.least_chord(from);
      if (least <= contenders.reach()) {
        waiting.emplace(least, child.get());
      }
    }
    for (const EdgePiece& piece : node.pieces) {
      if (piece.least_chord(from) <= contenders.reach()) {
        contenders.add({node.runs.front().zone, piece.distance(from, ground)});
      }
    }
  }
  return contenders.winner();
}

}  // namespace vorojoin
