#pragma once

#include "io/formats/format.hpp"
#include "io/records/record_file.hpp"

namespace vorojoin {

/// Null unless it is a workbook on disk.
const Format* local_workbook_format(const std::string& path);

/// The sheet of points in a workbook on disk, for a front end that has no GDAL.
std::shared_ptr<const RecordFile> read_sheet_records(const Format& format, const std::string& path,
                                                     const RecordRequest& request, bool no_header);

}  // namespace vorojoin
