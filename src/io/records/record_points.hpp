#pragma once

#include <functional>
#include <memory>

#include "core/table/point_source.hpp"
#include "io/records/record_file.hpp"

namespace vorojoin {

/// The points of the table that the file's request names, or else of its first. `is_geographic` is
/// asked about a CRS. Passes on the file's notices.
std::unique_ptr<PointSource> open_record_points(
    std::shared_ptr<const RecordFile> file,
    const std::function<bool(const std::string&)>& is_geographic, Notices& notices);

}  // namespace vorojoin
