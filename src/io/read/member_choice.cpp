#include "io/read/member_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/strings.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/setup.hpp"
#include "io/read/point_layers.hpp"
#include "io/read/text_input.hpp"
#include "io/text/encoding.hpp"

namespace vorojoin {
namespace {

/// By its path within the zip, any end of that, or its stem.
bool is_called(const SourceFile& file, const std::string& wanted, bool by_stem) {
  const std::string member =
      '/' + lower_case(by_stem ? without_extension(file.member) : file.member);
  return member.ends_with('/' + lower_case(wanted));
}

std::vector<SourceFile> tables_called(const InputFiles& files, const std::string& wanted) {
  const auto has_that_stem = [&](const SourceFile& file) { return is_called(file, wanted, true); };
  const bool by_stem = std::none_of(files.layers.begin(), files.layers.end(), has_that_stem);
  std::vector<SourceFile> found;
  for (const SourceFile& file : files.tables) {
    if (file.member == wanted) {
      return {file};
    }
    if (is_called(file, wanted, false) || (by_stem && has_that_stem(file))) {
      found.push_back(file);
    }
  }
  return found;
}

bool is_table_of_points(const SourceFile& file, const PointRequest& request) {
  Notices told_when_read;
  const DecodedStream text =
      decode(file.open_unpacked(), request.open.encoding, file.path, told_when_read);
  return looks_like_points(*text.utf8, text_options(request), file.path);
}

/// Where none has known columns, the user may still name some by number.
std::vector<SourceFile> likely_tables(const InputFiles& files, const PointRequest& request) {
  std::vector<SourceFile> found = files.tables;
  if (found.size() + files.layers.size() > 1) {
    std::erase_if(found,
                  [&](const SourceFile& file) { return !is_table_of_points(file, request); });
  }
  if (found.empty() && files.layers.empty()) {
    found = files.tables;
    std::erase_if(found, [](const SourceFile& file) {
      const std::string name = lower_case(CPLGetFilename(file.name.c_str()));
      return name.starts_with("readme") || name.starts_with("licen");
    });
  }
  return found;
}

}  // namespace

std::optional<SourceFile> table_of_points_in(const SourceFile& container,
                                             const PointRequest& request, Notices& notices) {
  set_up_gdal();
  const InputFiles files = files_in(container);
  const std::string& wanted = request.open.layer;
  const std::vector<SourceFile> tables =
      wanted.empty() ? likely_tables(files, request) : tables_called(files, wanted);
  if (tables.empty() && !files.layers.empty()) {
    return {};
  }
  std::vector<std::string> names;
  if (wanted.empty() && !files.layers.empty()) {
    Notices of_layers_not_read;
    names = names_of_point_layers(Dataset(container.path, request.open, of_layers_not_read));
  }
  if (tables.size() == 1 && names.empty()) {
    if (wanted.empty()) {
      files.tell_passed_over(tables.front(), notices);
    }
    return tables.front();
  }
  for (const SourceFile& file : tables.empty() ? files.tables : tables) {
    names.push_back(file.member);
  }
  std::transform(names.begin(), names.end(), names.begin(), excerpt);
  throw Error(container.path,
              tables.empty() ? "it has no such table"
                             : fmt::format("it holds {} that could be the points",
                                           counted(names.size(), "table")),
              "choose with --points-layer from " + listed(names, 30));
}

}  // namespace vorojoin
