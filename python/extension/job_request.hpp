#pragma once

#include <variant>

#include "bridge.hpp"
#include "core/arrow/arrow_points.hpp"
#include "engine/join/join.hpp"
#include "engine/summarize/summary_rules.hpp"
#include "engine/visits/visit_rules.hpp"
#include "file_points.hpp"
#include "portable_index.hpp"

namespace vorojoin {

/// A Job, in a form that needs no GIL.
struct JobRequest {
  explicit JobRequest(nb::handle job);

  std::variant<JoinRules, SummaryRules, VisitRules> rules;
  ColumnUse use;
  bool draws;
  FileOptions reading;
  std::optional<std::string> points_crs;
  bool swap_xy;
  int threads;

  std::shared_ptr<const PortableIndex> index;
  /// The feature ids, then the fields.
  std::vector<ArrowVector> attributes;
  std::optional<std::vector<std::string>> fields;
  std::string zones_name;
  std::optional<std::string> zones_crs;
};

}  // namespace vorojoin
