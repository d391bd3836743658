#include "engine/nearest/edge_tree.hpp"

#include <algorithm>
#include <mutex>
#include <queue>

#include "engine/nearest/edge_piece.hpp"
#include "engine/nearest/ground_bounds.hpp"

namespace vorojoin {
namespace {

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

/// Once grown, a node of one run has pieces, and any other has children.
struct EdgeTree::Node {
  std::span<EdgeRun> runs;
  GroundBounds bounds;
  std::once_flag grown;
  std::vector<std::unique_ptr<Node>> children;
  std::vector<EdgePiece> pieces;
};

EdgeTree::EdgeTree(const ZoneSet& zones) : zones_(zones), root_(std::make_unique<Node>()) {}

EdgeTree::~EdgeTree() = default;

void EdgeTree::grow(Node& node, Ground& ground) const {
  if (&node == root_.get()) {
    runs_ = EdgeRun::all_of(zones_);
    node.runs = runs_;
  }
  if (node.runs.size() == 1) {
    for (const std::uint32_t edge : node.runs.front().edges) {
      EdgePiece::cut(zones_.vertices()[edge], zones_.vertices()[edge + 1], ground, node.pieces);
    }
    return;
  }
  for (const std::span<EdgeRun> half : EdgeRun::halves(node.runs)) {
    for (const std::span<EdgeRun> quarter : EdgeRun::halves(half)) {
      if (!quarter.empty()) {
        Node& child = *node.children.emplace_back(std::make_unique<Node>());
        child.runs = quarter;
        child.bounds = GroundBounds(EdgeRun::box_of(quarter), ground);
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
