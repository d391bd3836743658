#include "portable_index.hpp"

#include <iterator>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "core/stored/index_summary.hpp"
#include "core/stored/paged_tree.hpp"

namespace vorojoin {
namespace {

class RestoredTree : public TreeSupply {
 public:
  RestoredTree(const TreeHead& head, const std::shared_ptr<const PortableIndex::Pieces>& pieces)
      : tree_(head, [pieces](std::uint32_t tile) { return pieces->at(tile + 1); }) {
    // Now, so that a fork cannot catch a thread holding the lock of a tile.
    tree_.load_all();
  }

  View covering(std::span<const double> x, std::span<const double> y) override {
    return tree_.covering(x, y);
  }
  const ZoneSet& zones() override { throw std::logic_error("a restored index has no shapes"); }

 private:
  PagedTree tree_;
};

}  // namespace

PortableIndex PortableIndex::restore(Pieces pieces) {
  // A pickle can run any code, so nothing is gained by limiting the memory that it asks for.
  constexpr std::uint64_t any_size = std::numeric_limits<std::int64_t>::max();
  const std::optional<IndexSummary> summary = decode_summary(pieces.at(0), any_size);
  if (!summary) {
    throw std::invalid_argument(
        "these zones were pickled by another version of vorojoin; install the same version on "
        "every machine, and make the Zones again");
  }
  const auto kept = std::make_shared<const Pieces>(std::move(pieces));
  PortableIndex index(
      Locator(summary->head.tiling.grid, std::make_unique<RestoredTree>(summary->head, kept)));
  index.pieces_ = kept;
  return index;
}

std::shared_ptr<const PortableIndex::Pieces> PortableIndex::save() const {
  if (pieces_) {
    return pieces_;
  }
  // All tiles are loaded at once, and large ones repeat less.
  SavedTree saved = save_tree(locator_, 1 << 20);
  IndexSummary summary{.head = saved.head};
  summary.fids.resize(saved.head.zone_count);
  std::iota(summary.fids.begin(), summary.fids.end(), 0);
  Pieces pieces{encode_summary(summary)};
  std::move(saved.tiles.begin(), saved.tiles.end(), std::back_inserter(pieces));
  return std::make_shared<const Pieces>(std::move(pieces));
}

}  // namespace vorojoin
