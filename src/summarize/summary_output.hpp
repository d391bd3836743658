#pragma once

#include "join/inputs.hpp"
#include "summarize/totals.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {

/// Writes each row of the finished totals after its zone's feature id and fields, with the zone's
/// shape where the format has geometry. Returns the number of rows written.
std::uint64_t write_summary(const Inputs& inputs, const Totals& totals, const std::string& prefix,
                            const OutputRequest& output, Notices& notices);

}  // namespace vorojoin
