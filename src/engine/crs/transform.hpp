#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/crs/geodesy.hpp"
#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// One way to get from one system to another. PROJ picks among several for each point.
struct Operation {
  std::string name;
  /// As a PROJ pipeline.
  std::string definition;
  /// In metres; negative when unknown.
  double accuracy = -1;
  /// A point, in the source system, that it was used for.
  Point example;

  bool reads_grid() const;
  bool shifts_datum() const;
  /// Its x and y depend on the z that it is given.
  bool uses_height() const;
  bool depends_on_epoch() const;
  /// It ignores a difference of datums because PROJ knows no way across it.
  bool is_ballpark() const;
};

/// Moves points as PROJ would move each one. For one thread at a time.
class Transform {
 public:
  /// Absent if PROJ knows no way between the two.
  static std::optional<Transform> between(const Geodesy& geodesy, const Crs& from, const Crs& to);

  /// The same for another thread, at less cost than `between`. Not while this one is in use.
  Transform clone() const { return {from_, to_, projector_->clone()}; }

  /// NaN when it fails. `z` is NaN for a point that has none.
  Point apply(Point point, double z = NAN);

  /// The operation that the last `apply` used, if that succeeded: a place in `operations_seen`.
  std::size_t last_operation();
  /// Those that `last_operation` was asked about. `apply` also asks, for a sample of the points.
  const std::vector<Operation>& operations_seen() const { return seen_; }
  /// Spares `apply` asking for each of the first points, for a caller that picks better ones.
  void ask_only_for_a_sample() { always_asked_ = 1; }

  const Crs& from() const { return from_; }
  const Crs& to() const { return to_; }

 private:
  Transform(Crs from, Crs to, std::unique_ptr<Projector> projector)
      : from_(std::move(from)), to_(std::move(to)), projector_(std::move(projector)) {}

  Crs from_;
  Crs to_;
  std::unique_ptr<Projector> projector_;
  std::vector<Operation> seen_;
  Point last_point_;
  std::size_t applied_ = 0;
  std::size_t always_asked_ = 4096;
};

}  // namespace vorojoin
