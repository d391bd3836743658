#pragma once

#include "engine/match/pipeline.hpp"
#include "io/text/text_layout.hpp"

namespace vorojoin {

struct FileOptions {
  TextOptions text;
  std::string layer;
  bool strict = false;
};

/// Whether a local file seems to be delimited text, records or a workbook, which the engine reads.
bool is_own_format(const std::string& path);

/// The points of such a file. Throws LeftToGdal if it proves to be none. `progress` is called
/// during any pass over the file, and may throw.
std::unique_ptr<PointSource> points_of_file(const std::string& path, const FileOptions& options,
                                            bool find_types, const Progress& progress,
                                            Notices& notices);

}  // namespace vorojoin
