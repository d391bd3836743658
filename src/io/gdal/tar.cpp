#include "io/gdal/tar.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <cpl_conv.h>
#include <fmt/format.h>

#include <cpl_string.h>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/messages.hpp"
#include "io/text/encoding.hpp"
#include "io/text/input_file.hpp"

namespace vorojoin {
namespace {

class TarReader {
 public:
  explicit TarReader(const SourceFile& tar) : path_(tar.path), bytes_(tar.open_unpacked()) {
    archive_read_support_format_tar(archive_.get());
    // An exception must not pass through libarchive.
    const auto read = [](archive* /*archive*/, void* data, const void** bytes) -> la_ssize_t {
      auto& reader = *static_cast<TarReader*>(data);
      try {
        *bytes = reader.input_.data();
        return reader.bytes_->fill(reader.input_);
      } catch (...) {
        reader.error_ = std::current_exception();
        return -1;
      }
    };
    check(archive_read_open(archive_.get(), this, nullptr, read, nullptr));
  }

  /// The name of the next regular file; absent at the end.
  std::optional<std::string> next() {
    for (archive_entry* entry = nullptr;
         check(archive_read_next_header(archive_.get(), &entry)) != ARCHIVE_EOF;) {
      const char* const name = archive_entry_pathname(entry);
      if (archive_entry_filetype(entry) == AE_IFREG && name != nullptr) {
        std::string utf8;
        append_as_utf8(utf8, name);
        return std::filesystem::path('/' + utf8).lexically_normal().relative_path().string();
      }
    }
    if (archive_filter_bytes(archive_.get(), 0) == archive_read_header_position(archive_.get())) {
      throw Error(path_, "the tar has no end mark", get_a_whole_copy);
    }
    bytes_->drain([](std::string_view /*piece*/) {});  // A checksum of the compression may follow.
    return {};
  }

  std::size_t read(std::span<char> buffer) {
    return check(archive_read_data(archive_.get(), buffer.data(), buffer.size()));
  }

 private:
  la_ssize_t check(la_ssize_t status) const {
    if (error_) {
      std::rethrow_exception(error_);
    }
    // It warns of names that the locale cannot hold, and keeps their bytes.
    if (status < 0 && status != ARCHIVE_WARN) {
      const char* const cause = archive_error_string(archive_.get());
      throw Error(path_, fmt::format("the tar cannot be read ({})", cause ? cause : "no reason"),
                  get_a_whole_copy);
    }
    return std::max<la_ssize_t>(status, 0);
  }

  std::string path_;
  std::unique_ptr<ByteStream> bytes_;
  std::string input_ = std::string(std::size_t{1} << 18U, '\0');
  std::exception_ptr error_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(),
                                                                  archive_read_free};
};

std::shared_ptr<InputFile> repacked(const SourceFile& tar) {
  std::shared_ptr<InputFile> file = InputFile::temporary(tar.path);
  const GdalMessages messages;
  const auto check = [&](CPLErr status) {
    if (status != CE_None) {
      throw Error(tar.path, messages.explain("its files cannot be copied"),
                  "set TMPDIR to a folder with room for them, or unpack it first");
    }
  };
  std::unique_ptr<void, decltype(&CPLCloseZip)> zip(CPLCreateZip(file->path().c_str(), nullptr),
                                                    CPLCloseZip);
  check(zip ? CE_None : CE_Failure);
  CPLStringList options;
  options.SetNameValue("COMPRESSED", "NO");
  std::set<std::string> names;
  std::string buffer(std::size_t{1} << 18U, '\0');
  for (TarReader reader(tar); const std::optional<std::string> name = reader.next();) {
    if (!names.insert(*name).second) {
      throw Error(tar.path, "it has two members called " + excerpt(*name),
                  "unpack it, which keeps the later");
    }
    check(CPLCreateFileInZip(zip.get(), name->c_str(), options.List()));
    while (const std::size_t size = reader.read(buffer)) {
      check(CPLWriteFileInZip(zip.get(), buffer.data(), size));
    }
    check(CPLCloseFileInZip(zip.get()));
  }
  check(CPLCloseZip(zip.release()));
  return file;
}

}  // namespace

std::string tar_as_zip(const SourceFile& tar) {
  static std::mutex mutex;
  static std::map<std::string, std::shared_ptr<InputFile>> zips;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<InputFile>& zip = zips[tar.name];
  zip = zip ? zip : repacked(tar);
  return zip->path();
}

}  // namespace vorojoin
