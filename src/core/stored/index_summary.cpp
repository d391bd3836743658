#include "core/stored/index_summary.hpp"

#include <limits>

#include "core/geometry/bytes.hpp"
#include "core/stored/checksums.hpp"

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

class SummaryReader {
 public:
  explicit SummaryReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view bytes(std::size_t size) {
    DamagedIndex::unless(size <= rest_.size(), "its summary is cut short");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class T>
  T number() {
    std::string_view taken = bytes(sizeof(T));
    return pop_bytes<T>(taken);
  }

  std::string text() { return std::string(bytes(number<std::uint32_t>())); }

  std::vector<std::int64_t> fids(std::uint32_t count) {
    std::vector<std::int64_t> fids;
    fids.reserve(count);
    while (fids.size() < count) {
      const auto first = number<std::int64_t>();
      const auto length = number<std::uint32_t>();
      DamagedIndex::unless(length > 0 && length <= count - fids.size() &&
                               first <= std::numeric_limits<std::int64_t>::max() - (length - 1),
                           "its feature ids do not match its zones");
      for (std::uint32_t i = 0; i < length; ++i) {
        fids.push_back(first + i);
      }
    }
    return fids;
  }

  bool ended() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace

bool IndexSummary::is_of(const ZoneSet& shapes, const std::vector<std::int64_t>& ids) const {
  return fids == ids && shapes_hash == hash_of_all(shapes);
}

std::string encode_summary(const IndexSummary& summary) {
  std::string bytes(summary_magic);
  append_bytes(bytes, Tree::layout_version);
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
  SummaryReader reader(bytes.substr(summary_magic.size()));
  if (reader.number<std::uint32_t>() != Tree::layout_version) {
    return std::nullopt;
  }
  IndexSummary summary;
  for_each_number(summary, [&]<class T>(T& number) { number = reader.number<T>(); });
  summary.head.check(file_bytes);
  DamagedIndex::unless(summary.head.zone_count <= file_bytes, "it has more zones than its file");
  summary.fids = reader.fids(summary.head.zone_count);
  for (auto left = reader.number<std::uint32_t>(); left > 0; --left) {
    summary.invalid.push_back({reader.number<std::int64_t>(), reader.text()});
  }
  for (auto* texts : {&summary.notes, &summary.warnings}) {
    for (auto left = reader.number<std::uint32_t>(); left > 0; --left) {
      texts->push_back(reader.text());
    }
  }
  summary.by_rules_of_nesting = !reader.ended() && reader.number<char>() == 1;
  DamagedIndex::unless(reader.ended(), "its summary is too long");
  return summary;
}

}  // namespace vorojoin
