#include "core/stored/index_summary.hpp"

#include <limits>

#include "core/geometry/bytes.hpp"
#include "core/stored/checksums.hpp"
#include "core/stored/first_layout.hpp"

namespace vorojoin {
namespace {

constexpr std::string_view summary_magic = "VORIDX";

/// Calls `visit` on every number of a fixed size, in the order in which they are stored.
template <class Summary, class Visit>
void for_each_number(Summary& summary, Visit visit) {
  auto& head = summary.head;
  auto& grid = head.tiling.grid;
  [&](auto&... numbers) { (visit(numbers), ...); }(
      summary.shapes_hash, summary.treatment, grid.bounds, grid.scale, grid.origin, grid.root_shift,
      grid.root_columns, grid.root_rows, head.tiling.shift, head.zone_count, head.identity,
      head.space);
}

void append_text(std::string& bytes, std::string_view text) {
  append_bytes(bytes, static_cast<std::uint32_t>(text.size()));
  bytes += text;
}

/// As runs of consecutive ids: most layers have one.
void append_fids(std::string& bytes, std::span<const std::int64_t> fids) {
  while (!fids.empty()) {
    std::uint32_t length = 1;
    while (length < fids.size() && fids[length] > fids[length - 1] &&
           fids[length] - 1 == fids[length - 1]) {
      ++length;
    }
    append_bytes(bytes, fids.front());
    append_bytes(bytes, length);
    fids = fids.subspan(length);
  }
}

std::string take_text(SavedBytes& bytes) {
  return std::string(bytes.take_bytes(bytes.take<std::uint32_t>()));
}

std::vector<std::int64_t> take_fids(SavedBytes& bytes, std::uint32_t count) {
  std::vector<std::int64_t> fids;
  fids.reserve(count);
  while (fids.size() < count) {
    const auto first = bytes.take<std::int64_t>();
    const auto length = bytes.take<std::uint32_t>();
    DamagedIndex::unless(length > 0 && length <= count - fids.size() &&
                             first <= std::numeric_limits<std::int64_t>::max() - (length - 1),
                         "its feature ids do not match its zones");
    for (std::uint32_t i = 0; i < length; ++i) {
      fids.push_back(first + i);
    }
  }
  return fids;
}

}  // namespace

bool IndexSummary::is_of(const ZoneSet& shapes, const std::vector<std::int64_t>& ids) const {
  return fids == ids && shapes_hash == hash_of_all(shapes);
}

std::string encode_summary(const IndexSummary& summary) {
  std::string bytes(summary_magic);
  append_bytes(bytes, summary.head.layout);
  for_each_number(summary, [&](const auto& number) { append_bytes(bytes, number); });
  append_fids(bytes, summary.fids);
  append_bytes(bytes, static_cast<std::uint32_t>(summary.invalid.size()));
  for (const InvalidZone& zone : summary.invalid) {
    append_bytes(bytes, zone.fid);
    append_text(bytes, zone.reason);
  }
  for (const auto* texts : {&summary.notes, &summary.warnings}) {
    append_bytes(bytes, static_cast<std::uint32_t>(texts->size()));
    for (const std::string& text : *texts) {
      append_text(bytes, text);
    }
  }
  if (summary.by_rules_of_nesting) {
    bytes += '\1';
  }
  seal(bytes);
  return bytes;
}

std::optional<IndexSummary> decode_summary(std::string_view sealed, std::uint64_t file_bytes) {
  const std::string_view bytes = unsealed(sealed).value_or("");
  DamagedIndex::unless(bytes.starts_with(summary_magic), "its summary fails its checksum");
  SavedBytes reader(bytes.substr(summary_magic.size()));
  IndexSummary summary;
  summary.head.layout = reader.take<std::uint32_t>();
  if (summary.head.layout != Tree::layout_version && summary.head.layout != first_released_layout) {
    return std::nullopt;
  }
  for_each_number(summary, [&]<class T>(T& number) { number = reader.take<T>(); });
  summary.head.check(file_bytes);
  DamagedIndex::unless(summary.head.zone_count <= file_bytes, "it has more zones than its file");
  summary.fids = take_fids(reader, summary.head.zone_count);
  for (auto left = reader.take<std::uint32_t>(); left > 0; --left) {
    summary.invalid.push_back({reader.take<std::int64_t>(), take_text(reader)});
  }
  for (auto* texts : {&summary.notes, &summary.warnings}) {
    for (auto left = reader.take<std::uint32_t>(); left > 0; --left) {
      texts->push_back(take_text(reader));
    }
  }
  summary.by_rules_of_nesting = !reader.rest().empty() && reader.take<char>() == 1;
  DamagedIndex::unless(reader.rest().empty(), "its summary is too long");
  return summary;
}

}  // namespace vorojoin
