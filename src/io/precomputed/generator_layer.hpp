#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/geometry/generators.hpp"
#include "io/sqlite/database.hpp"

namespace vorojoin {

/// The generators of a layer of zones as a layer of points beside it.
class GeneratorLayer {
 public:
  GeneratorLayer(Database& database, const std::string& zones_layer)
      : database_(database), zones_layer_(zones_layer), name_(zones_layer + "_generators") {}

  const std::string& name() const { return name_; }
  /// Whether an earlier run made it.
  bool exists() const;
  /// Replaces that of an earlier run, and returns the number of points. Throws an Error that calls
  /// the file `path` if something else has the name.
  std::uint64_t write(const ZoneSet& zones, std::span<const std::int64_t> fids,
                      const LayerGenerators& generators, const std::string& path);

 private:
  bool has_object(const std::string& name) const;
  void drop();

  Database& database_;
  std::string zones_layer_;
  std::string name_;
};

}  // namespace vorojoin
