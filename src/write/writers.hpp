#pragma once

#include <memory>

#include "write/row_writer.hpp"

namespace vorojoin {

// What open_writer chooses from.

std::unique_ptr<RowWriter> open_csv_writer(const OutputRequest& request, OutputSchema schema,
                                           Notices& notices);

}  // namespace vorojoin
