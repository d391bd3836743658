#include "core/table/zone_rows.hpp"

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>

#include "core/base/error.hpp"

namespace vorojoin {
namespace {

/// Reserved room counts against a limit such as ulimit -v, even if it is never written.
std::uint64_t most_to_reserve() {
  std::uint64_t bytes = 1U << 29U;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur / 8);
    }
  }
  return bytes;
}

void move_rows(ZoneRows& from, ZoneRows& to) {
  to.fids.insert(to.fids.end(), from.fids.begin(), from.fids.end());
  to.shapes.append(from.shapes);
  to.attributes.append(from.attributes);
  to.generators.append(from.generators);
  from.fids.clear();
  from.shapes.clear();
  from.attributes.clear();
  from.generators.clear();
}

}  // namespace

std::size_t ZoneRows::pieces_for(std::uint64_t file_bytes) {
  // A piece is still in its core's cache when it is added to the whole.
  constexpr std::uint64_t piece_bytes = 1U << 19U;
  constexpr std::uint64_t fewest_worth_opening_again = 8;
  const std::uint64_t pieces = file_bytes / piece_bytes;
  return pieces < fewest_worth_opening_again || tbb::this_task_arena::max_concurrency() == 1
             ? 1
             : pieces;
}

std::size_t ZoneRows::pieces_at_once() {
  // More would only wait for their turn to be added.
  return std::min(tbb::this_task_arena::max_concurrency() + 1, 8);
}

void ZoneRows::expect(std::uint64_t file_bytes, bool with_generators) {
  // Room that is never written takes no memory, and growing would copy the zones over and over.
  constexpr std::uint64_t bytes_of_a_small_zone = 128;
  const std::uint64_t bytes = std::min(file_bytes, most_to_reserve());
  const std::uint64_t zones = bytes / bytes_of_a_small_zone;
  fids.reserve(zones);
  attributes.reserve(zones / std::max<std::size_t>(attributes.columns(), 1), bytes / 4);
  if (with_generators) {
    generators.reserve(zones, bytes / 2);
  }
  shapes.reserve(zones, bytes / sizeof(Point));
}

bool ZoneRows::add_pieces(std::size_t pieces,
                          const std::function<bool(std::size_t, ZoneRows&)>& read) {
  // The last stage keeps order, so a part is empty again by the time the ring comes round to it.
  std::vector<ZoneRows> parts(pieces_at_once(), ZoneRows(attributes.columns()));
  std::size_t started = 0;
  std::atomic<bool> sound = true;
  const auto start = [&](tbb::flow_control& flow) {
    if (started == pieces || !sound) {
      flow.stop();
    }
    return started++;
  };
  const auto fill = [&](std::size_t piece) {
    ZoneRows& part = parts[piece % parts.size()];
    try {
      if (!read(piece, part)) {
        sound = false;
      }
    } catch (const Error&) {
      sound = false;
    }
    return &part;
  };
  const auto add = [&](ZoneRows* part) {
    if (sound) {
      move_rows(*part, *this);
    }
  };
  constexpr auto in_order = tbb::filter_mode::serial_in_order;
  tbb::parallel_pipeline(
      parts.size(), tbb::make_filter<void, std::size_t>(in_order, start) &
                        tbb::make_filter<std::size_t, ZoneRows*>(tbb::filter_mode::parallel, fill) &
                        tbb::make_filter<ZoneRows*, void>(in_order, add));
  return sound;
}

void ZoneRows::give_to(ZoneLayer& layer) && {
  layer.fids = std::move(fids);
  layer.shapes = std::move(shapes);
  layer.attributes = std::make_unique<Table>(std::move(attributes));
  if (layer.generators) {
    layer.generators = std::move(generators);
  }
}

}  // namespace vorojoin
