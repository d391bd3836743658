#include "io/gdal/archive.hpp"

#include <cpl_string.h>
#include <fmt/format.h>

#include <set>

#include "core/base/strings.hpp"
#include "io/formats/format.hpp"
#include "io/gdal/file_access.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

/// A zip can hold itself.
constexpr int most_zips_within_zips = 2;

std::string unpacked_extension(const std::string& name) {
  return extension_of(extension_of(name) == "gz" ? without_extension(name) : name);
}

bool is_zipped_format(const std::string& extension) {
  const Format* const format = input_format_of(extension);
  return extension == "kmz" || (format != nullptr && format->magic == "PK");
}

/// FreeXL reads only files on disk.
bool named_like_layers(const std::string& name) {
  const Format* const format = input_format_of(unpacked_extension(name));
  return format != nullptr && format->reader != Format::Reader::text &&
         format->reader != Format::Reader::xls;
}

/// Without hidden files, and with a geodatabase as one.
std::set<std::string> visible_members(const CPLStringList& names) {
  std::set<std::string> members;
  for (int i = 0; i < names.size(); ++i) {
    const std::string member = '/' + std::string(names[i]);
    const std::size_t database = member.find(".gdb/");
    if (database != std::string::npos) {
      members.insert(member.substr(1, database + 3));
    } else if (member.find("/.") == std::string::npos && !member.starts_with("/__MACOSX") &&
               !member.ends_with('/')) {
      members.insert(names[i]);
    }
  }
  return members;
}

void add_zip(const SourceFile& zip, int depth, InputFiles& files);

/// `within` has the folder's name, and the member that it is.
void add_members(const SourceFile& within, const CPLStringList& names, int depth,
                 InputFiles& files) {
  for (const std::string& name : visible_members(names)) {
    const SourceFile file{within.name + '/' + name, within.path,
                          within.member.empty() ? name : within.member + '/' + name, within.zip};
    if (within.zip && extension_of(name) == "zip" && depth < most_zips_within_zips) {
      add_zip(file, depth + 1, files);
      continue;
    }
    files.members.push_back(file.member);
    if (named_like_layers(name)) {
      files.layers.push_back(file);
    } else if (named_like_text(name)) {
      files.tables.push_back(file);
    }
  }
}

void add_zip(const SourceFile& zip, int depth, InputFiles& files) {
  const SourceFile inside{inside_zip(zip.name), zip.path, zip.member,
                          std::make_shared<ZipContents>(zip.name, zip.path)};
  add_members(inside, CPLStringList(VSIReadDirRecursive(inside.name.c_str())), depth, files);
}

}  // namespace

void InputFiles::tell_passed_over(const SourceFile& read, Notices& notices) const {
  const std::string stem = without_extension(read.member) + '.';
  std::vector<std::string> others;
  for (const std::string& member : members) {
    const bool sidecar =
        member.starts_with(stem) && !named_like_layers(member) && !named_like_text(member);
    if (member != read.member && !sidecar) {
      others.push_back(excerpt(member));
    }
  }
  if (!others.empty()) {
    notices.note(read.path,
                 fmt::format("read {}, and not {}", excerpt(read.member), listed(others, 6)));
  }
}

InputFiles files_in(const SourceFile& input) {
  const GdalMessages ignored;
  const std::string extension = extension_of(input.name.substr(0, input.name.find('?')));
  const auto has_none = [](const InputFiles& files) {
    return files.layers.empty() && files.tables.empty();
  };
  InputFiles files;
  if (is_folder(input.name) && extension != "gdb") {
    add_members(input, CPLStringList(VSIReadDir(input.name.c_str())), 0, files);
  } else if (first_bytes(input.name, 4) == "PK\3\4" && !is_zipped_format(extension)) {
    add_zip(input, 0, files);
    if (has_none(files)) {
      throw Error(input.path, "the zip holds no file of a known format",
                  "unpack it and name the file");
    }
  }
  if (has_none(files)) {
    files = {};
    (named_like_text(input.name) ? files.tables : files.layers).push_back(input);
  }
  return files;
}

bool named_like_text(const std::string& name) {
  const Format* const format = input_format_of(unpacked_extension(name));
  return format != nullptr && format->reader == Format::Reader::text;
}

}  // namespace vorojoin
