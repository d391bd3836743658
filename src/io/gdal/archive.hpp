#pragma once

#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "io/gdal/source_file.hpp"

namespace vorojoin {

/// The files of an input, by what their names say they are.
struct InputFiles {
  std::vector<SourceFile> layers;
  std::vector<SourceFile> tables;
  /// The names of all members, with those that are neither.
  std::vector<std::string> members;

  /// Notes the members that have no part in the one that is read.
  void tell_passed_over(const SourceFile& read, Notices& notices) const;
};

/// The members of a zip, at any depth; the files in a folder; or else the file itself.
InputFiles files_in(const SourceFile& input);

/// Whether the extension, before any .gz, is one of delimited text.
bool named_like_text(const std::string& name);

}  // namespace vorojoin
