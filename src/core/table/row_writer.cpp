#include "core/table/row_writer.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"

namespace vorojoin {

void check_row_count(const std::string& path, std::uint64_t rows, std::uint64_t rows_due) {
  if (rows != rows_due) {
    throw Error(
        path,
        fmt::format("it would hold {} instead of {}", counted(rows, "row"), with_commas(rows_due)),
        "please report this as a bug");
  }
}

}  // namespace vorojoin
