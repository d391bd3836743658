#pragma once

#include <simdjson.h>

#include "io/records/json_cutter.hpp"
#include "io/records/record_file.hpp"

namespace vorojoin {

/// Makes a row of each record of a piece, with a dotted column for each member of a nested object.
/// An array whose objects seem to have locations also gives rows, to a table of its own.
void add_json_records(const JsonPiece& piece, simdjson::dom::array records, const std::string& path,
                      std::map<std::string, Records>& tables);
/// The same without such tables.
void add_flat_json_records(simdjson::dom::array records, Records& rows);

/// Adds a value that is no object or array. Returns false for one that is.
bool add_json_scalar(simdjson::dom::element value, Records::Key key, Records& rows);

/// Leaves the tables that have a location, the likeliest first. If there is none, changes nothing
/// and returns false.
bool choose_json_tables(RecordFile& file);
[[noreturn]] void refuse_json_without_points(const RecordFile& file);

}  // namespace vorojoin
