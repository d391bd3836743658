#pragma once

#include "io/formats/format.hpp"
#include "io/records/record_file.hpp"

namespace vorojoin {

/// The sheet of points in a workbook on disk, for a front end that has no GDAL.
std::shared_ptr<const RecordFile> read_sheet_records(const Format& format, const std::string& path,
                                                     const RecordRequest& request, bool no_header);

}  // namespace vorojoin
