#include "io/gdal/zip_contents.hpp"

#include <cpl_vsi.h>
#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <cctype>
#include <iterator>
#include <memory>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/file_access.hpp"

namespace vorojoin {
namespace {

VSILFILE* as_vsi_file(void* file) { return static_cast<VSILFILE*>(file); }

zlib_filefunc64_def reading_through_gdal() {
  zlib_filefunc64_def calls{};
  calls.zopen64_file = [](void*, const void* name, int) -> void* {
    return VSIFOpenL(static_cast<const char*>(name), "rb");
  };
  calls.zread_file = [](void*, void* file, void* bytes, uLong size) -> uLong {
    return VSIFReadL(bytes, 1, size, as_vsi_file(file));
  };
  calls.ztell64_file = [](void*, void* file) -> ZPOS64_T { return VSIFTellL(as_vsi_file(file)); };
  calls.zseek64_file = [](void*, void* file, ZPOS64_T offset, int origin) -> long {
    constexpr int origins[] = {SEEK_SET, SEEK_CUR, SEEK_END};
    return VSIFSeekL(as_vsi_file(file), offset, origins[origin]);
  };
  calls.zclose_file = [](void*, void* file) { return VSIFCloseL(as_vsi_file(file)); };
  calls.zerror_file = [](void*, void*) { return 0; };
  return calls;
}

constexpr uLong deflate64_method = 9;

std::uint64_t little_endian_in(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t number = 0;
  for (std::size_t i = std::min(at + size, bytes.size()); i > at; --i) {
    number = number << 8U | static_cast<unsigned char>(bytes[i - 1]);
  }
  return number;
}

std::string part_of_file(const std::string& name, std::uint64_t start, std::uint64_t size) {
  return fmt::format("/vsisubfile/{}_{},{}", start, size, name);
}

/// Minizip does not tell this of a member that it cannot unpack. The places are those in PKWARE's
/// APPNOTE: in the member's entry at `entry`, its Zip64 field, and its own header.
std::uint64_t start_of_data(const std::string& zip, std::uint64_t entry) {
  constexpr std::uint64_t in_zip64_field = 0xFFFFFFFF;
  constexpr std::size_t longest_entry = 46 + 2 * 0xFFFF;
  const std::string listing = first_bytes(part_of_file(zip, entry, longest_entry), longest_entry);
  const auto listed_at = [&](std::size_t at, std::size_t size) {
    return little_endian_in(listing, at, size);
  };
  std::uint64_t header = listed_at(42, 4);
  if (header == in_zip64_field) {
    std::size_t field = 46 + listed_at(28, 2);
    while (field < listing.size() && listed_at(field, 2) != 1) {
      field += 4 + listed_at(field + 2, 2);
    }
    for (const std::size_t size_at : {20, 24}) {
      field += listed_at(size_at, 4) == in_zip64_field ? 8 : 0;
    }
    header = listed_at(field + 4, 8);
  }
  const std::string own = first_bytes(part_of_file(zip, header, 30), 30);
  return header + 30 + little_endian_in(own, 26, 2) + little_endian_in(own, 28, 2);
}

/// What GDAL's recoding and tidying leave of a name as it is.
std::string plain_letters(std::string name) {
  std::erase_if(name, [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; });
  return name;
}

}  // namespace

ZipContents::ZipContents(const std::string& name, const std::string& path) {
  zlib_filefunc64_def calls = reading_through_gdal();
  const std::unique_ptr<void, int (*)(unzFile)> zip(unzOpen2_64(name.c_str(), &calls), unzClose);
  std::set<std::string> names;
  int status = zip ? unzGoToFirstFile(zip.get()) : UNZ_BADZIPFILE;
  for (; status == UNZ_OK; status = unzGoToNextFile(zip.get())) {
    unz_file_info64 member{};
    char member_name[4096] = {};
    unzGetCurrentFileInfo64(zip.get(), &member, member_name, sizeof member_name - 1, nullptr, 0,
                            nullptr, 0);
    members_.emplace(member.uncompressed_size, member.crc);
    if (member.compression_method == deflate64_method) {
      const std::uint64_t start = start_of_data(name, unzGetOffset64(zip.get()));
      deflate64_.push_back({member_name, member.uncompressed_size,
                            part_of_file(name, start, member.compressed_size)});
    }
    encrypted_ = encrypted_ || (member.flag & 1U) != 0;
    if (member.uncompressed_size > 0 && !names.insert(member_name).second) {
      throw Error(path, "the zip has two members named " + excerpt(member_name),
                  "unpack it, and keep both under different names");
    }
  }
  if (status != UNZ_END_OF_LIST_OF_FILE) {
    throw Error(path, "the zip has no list of contents", get_a_whole_copy);
  }
}

std::string ZipContents::deflate64_bytes_of(const std::string& name, std::uint64_t size) const {
  // Names that differ only beyond ASCII are told apart by size, and failing that by their bytes.
  std::vector<Packed> alike;
  std::copy_if(
      deflate64_.begin(), deflate64_.end(), std::back_inserter(alike), [&](const Packed& member) {
        return member.size == size && plain_letters(name).ends_with(plain_letters(member.name));
      });
  if (alike.size() > 1) {
    std::erase_if(alike, [&](const Packed& member) { return !name.ends_with('/' + member.name); });
  }
  return alike.size() == 1 ? alike.front().bytes : "";
}

}  // namespace vorojoin
