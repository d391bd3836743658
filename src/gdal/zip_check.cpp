#include "gdal/zip_check.hpp"

#include <cpl_vsi.h>
#include <minizip/unzip.h>

#include <memory>
#include <vector>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "gdal/messages.hpp"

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

bool current_member_is_whole(unzFile zip, std::uint64_t size) {
  std::vector<char> piece(1U << 18U);
  int status = unzOpenCurrentFile(zip);
  while (status >= 0 && (status = unzReadCurrentFile(zip, piece.data(), piece.size())) > 0) {
    size -= status;
  }
  return unzCloseCurrentFile(zip) == UNZ_OK && status == 0 && size == 0;
}

}  // namespace

void check_zip(const std::string& name, const std::string& path,
               const std::function<bool(const std::string&, bool)>& wanted) {
  zlib_filefunc64_def calls = reading_through_gdal();
  const std::unique_ptr<void, int (*)(unzFile)> zip(unzOpen2_64(name.c_str(), &calls), unzClose);
  if (!zip) {
    throw Error(path, "the zip has no list of contents", get_a_whole_copy);
  }
  for (int status = unzGoToFirstFile(zip.get()); status == UNZ_OK;
       status = unzGoToNextFile(zip.get())) {
    unz_file_info64 member{};
    char member_name[4096] = {};
    unzGetCurrentFileInfo64(zip.get(), &member, member_name, sizeof member_name - 1, nullptr, 0,
                            nullptr, 0);
    const bool packed = member.compression_method == Z_DEFLATED;
    if ((!packed && member.compression_method != 0) || !wanted(member_name, packed)) {
      continue;
    }
    if ((member.flag & 1U) != 0) {
      throw Error(path, "the zip is encrypted", "unpack it first");
    }
    if (!current_member_is_whole(zip.get(), member.uncompressed_size)) {
      throw Error(path, excerpt(member_name) + " does not match its checksum", get_a_whole_copy);
    }
  }
}

}  // namespace vorojoin
