#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/table/zone_layer.hpp"

namespace vorojoin {

/// Zones that follow each other in a layer, as a reader collects them.
struct ZoneRows {
  std::vector<std::int64_t> fids;
  ZoneSet shapes;
  Table attributes;
  /// Has no rows unless the layer has stored generators.
  Table generators{1};

  explicit ZoneRows(std::size_t fields) : attributes(fields) {}

  /// How many pieces a file of that size is best read in: 1 if it is small or there is one thread.
  static std::size_t pieces_for(std::uint64_t file_bytes);
  /// Pieces whose numbers differ by a multiple of this are never read at the same time, so they can
  /// share an open file.
  static std::size_t pieces_at_once();

  /// Makes room for what a file of that size may hold.
  void expect(std::uint64_t file_bytes, bool with_generators);

  /// Calls `read` for the pieces in parallel, each with empty rows to fill, and adds those in
  /// order. Stops and returns false once `read` returns false or throws Error: what is wrong, and
  /// where, is for a plain reading to say.
  bool add_pieces(std::size_t pieces, const std::function<bool(std::size_t, ZoneRows&)>& read);

  void give_to(ZoneLayer& layer) &&;
};

}  // namespace vorojoin
