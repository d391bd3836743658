// A stored index whose checksums are right is refused, or else is safe to look up in.

#include "core/stored/checksums.hpp"
#include "edits.hpp"
#include "fuzz.hpp"
#include "stored/samples.hpp"

namespace vorojoin {

void fuzz(std::string_view bytes) {
  static const SampleIndex samples[] = {SampleIndex::of_today(), SampleIndex::of_first_layout()};
  const SampleIndex& sample = samples[bytes.size() % 2];
  std::vector<std::string> pieces = sample.tiles;
  pieces.push_back(encode_summary(sample.summary));
  for (std::string& piece : pieces) {
    piece.resize(piece.size() - sizeof(std::uint32_t));
  }
  apply_edits(bytes, pieces);
  try {
    seal(pieces.back());
    const std::optional<IndexSummary> summary = decode_summary(pieces.back(), 1 << 20);
    if (!summary) {
      return;
    }
    const TreeHead& head = summary->head;
    require(summary->fids.size() == head.zone_count, "every zone has a feature id");
    pieces.pop_back();
    for (std::uint32_t tile = 0; tile < pieces.size(); ++tile) {
      seal(pieces[tile], head.seed_for(tile));
    }
    require(names_only_real_zones(paged_locator(head, pieces), sample.probes, head.zone_count),
            "every answer is a zone");
  } catch (const DamagedIndex&) {
    require(bytes.size() >= 5, "a sound index is accepted");
  }
}

}  // namespace vorojoin
