#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "join/matcher.hpp"
#include "join/zone_source.hpp"
#include "read/read_ahead.hpp"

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

/// Absent for empty text. Throws an Error that names `option` if PROJ does not understand it.
std::optional<Crs> declared_crs(const std::string& wkt, const std::string& path,
                                std::string_view option);

/// Points ready to stream and zones ready to answer, with their systems settled.
class Inputs {
 public:
  /// Both must outlive the inputs.
  Inputs(const InputRequest& request, Notices& notices);

  const InputRequest& request() const { return request_; }
  /// Only if the request has points.
  PointSource& points() const { return *points_; }
  /// The points' schema, with the system they were found to be in.
  const RowSchema& point_schema() const { return point_schema_; }
  /// Its shapes have moved to the locator.
  const ZoneLayer& zones() const { return zones_->layer(); }
  const Locator& locator() const { return zones_->locator(); }
  const std::vector<InvalidZone>& invalid_zones() const { return zones_->invalid(); }
  StoredUse stored_use() const { return zones_->stored_use(); }
  /// Both are absent if neither input has a system.
  const std::optional<Crs>& points_crs() const { return points_crs_; }
  const std::optional<Crs>& zones_crs() const { return zones_crs_; }
  Matchers& matchers() const { return *matchers_; }

  /// Tells the notices what streaming the points found out. Call it after the last batch.
  void finish();

 private:
  void beside_zones(const std::function<void()>& on_points, const std::function<void()>& on_zones);
  void open_zones();
  void open_point_source();
  void fill_in_systems();
  void check_systems() const;
  std::optional<Transform> transform_into_zones() const;

  const InputRequest& request_;
  Notices& notices_;
  std::unique_ptr<ReadAhead> points_;
  RowSchema point_schema_;
  std::unique_ptr<ZoneSource> zones_;
  std::optional<Crs> points_crs_;
  std::optional<Crs> zones_crs_;
  std::unique_ptr<Matchers> matchers_;
};

}  // namespace vorojoin
