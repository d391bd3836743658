#include "write/row_writer.hpp"

#include "base/error.hpp"
#include "write/output_format.hpp"
#include "write/writers.hpp"

namespace vorojoin {

std::unique_ptr<RowWriter> open_writer(const OutputRequest& request, OutputSchema schema,
                                       Notices& notices) {
  if (!writes_text(request)) {
    throw UsageError("only CSV can be written");
  }
  return open_csv_writer(request, std::move(schema), notices);
}

}  // namespace vorojoin
