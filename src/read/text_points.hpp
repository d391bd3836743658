#pragma once

#include <map>
#include <memory>
#include <string>

#include "read/point_source.hpp"
#include "read/text_input.hpp"
#include "text/column_types.hpp"
#include "text/location_columns.hpp"

namespace vorojoin {

/// By the keys of column_keys, so that several files can share them.
using TypeTallies = std::map<std::string, TypeTally>;

/// Reads all of the input, on all threads, and adds its cells to the tallies.
void tally_text(const TextInput& input, const PointRequest& request, TypeTallies& tallies);

/// The tallies give the columns their types, if the request asks for types or has a filter.
std::unique_ptr<PointSource> open_text_points(const TextInput& input, const PointRequest& request,
                                              const TypeTallies& tallies, Notices& notices);

/// Fills in what a layer knows from its location columns. Its fields must be in place.
void describe_location(const LocationColumns& location, const std::string& file, PointLayer& layer);

}  // namespace vorojoin
