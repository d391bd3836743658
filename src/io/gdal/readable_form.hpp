#pragma once

#include <string>

#include "core/base/notices.hpp"
#include "io/gdal/file_access.hpp"
#include "io/gdal/layer_request.hpp"
#include "io/gdal/source_file.hpp"

namespace vorojoin {

struct ReadableFile {
  /// For GDAL to open.
  std::string name;
  /// That of any text which GDAL passes on as it finds it; empty for UTF-8.
  std::string encoding;
};

/// The file itself or, where GDAL would misread that, a mended copy in `scratch`.
ReadableFile readable_form(const SourceFile& file, const LayerRequest& request,
                           const MemoryFolder& scratch, Notices& notices);

}  // namespace vorojoin
