#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "engine/match/scene.hpp"
#include "io/precomputed/zone_source.hpp"
#include "io/read/read_ahead.hpp"
#include "io/write/output_request.hpp"

namespace vorojoin {

/// What the user said about the two inputs of a command.
struct InputRequest {
  /// With no paths, there are only zones.
  PointRequest points;
  ZoneRequest zones;
  /// These override what the files declare.
  std::optional<Crs> points_crs;
  std::optional<Crs> zones_crs;
  ZoneRules rules;
  bool swap_xy = false;
};

/// Opens the files of a command, side by side, and makes a scene of them.
class Inputs {
 public:
  /// Both must outlive the inputs.
  Inputs(const InputRequest& request, Notices& notices);

  const InputRequest& request() const { return request_; }
  const Scene& scene() const { return *scene_; }
  const ZoneSource& zone_source() const { return *zones_; }

  /// A writer that refuses to replace a layer of these inputs.
  OpenWriter writer_to(OutputRequest output) const;

 private:
  void beside_zones(const std::function<void()>& on_points, const std::function<void()>& on_zones);

  const InputRequest& request_;
  std::unique_ptr<ReadAhead> points_;
  std::unique_ptr<ZoneSource> zones_;
  std::unique_ptr<Scene> scene_;
};

}  // namespace vorojoin
