#include "io/gdal/parquet_module.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <gdal.h>

#include <filesystem>

#include "adapters/proj/proj_geodesy.hpp"
#include "core/base/error.hpp"
#include "io/gdal/download.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/setup.hpp"
#include "io/gdal/source_file.hpp"

namespace vorojoin {
namespace {

struct LoadedCodec {
  const ParquetCodec* codec = nullptr;
  std::string trouble = "it was built without Apache Arrow";
};

/// The module is beside the program in a build tree, and among its libraries once installed.
LoadedCodec load_codec() {
  std::error_code error;
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  for (const std::filesystem::path& module :
       {folder / VOROJOIN_MODULE_FOLDER / VOROJOIN_MODULE_NAME, folder / VOROJOIN_MODULE_NAME}) {
    if (!folder.empty() && exists(module, error)) {
      void* const handle = dlopen(module.c_str(), RTLD_LAZY | RTLD_LOCAL);
      const void* const symbol = handle ? dlsym(handle, parquet_codec_symbol) : nullptr;
      return symbol ? LoadedCodec{*static_cast<const ParquetCodec* const*>(symbol)}
                    : LoadedCodec{nullptr, dlerror()};
    }
  }
  return {};
}

const LoadedCodec& loaded_codec() {
  static const LoadedCodec loaded = load_codec();
  return loaded;
}

bool is_reached_through_gdal(const std::string& path) {
  return path.starts_with("/vsi") || is_remote(path);
}

RandomBytes bytes_of_parquet(const std::string& path) {
  if (!is_reached_through_gdal(path)) {
    return RandomBytes::of_local_file(path);
  }
  struct Opened {
    MemoryFolder scratch;
    VsiFile file;
    std::mutex mutex;
  };
  const auto opened = std::make_shared<Opened>();
  const std::string name = with_random_access(admit_path(path), path, opened->scratch);
  const GdalMessages messages;
  opened->file.reset(VSIFOpenL(name.c_str(), "rb"));
  if (!opened->file) {
    throw Error(path, messages.explain("it cannot be opened"), "check the path or address");
  }
  SourceFile::named(name, path).check();
  return {size_of_file(name).value_or(0),
          [opened, path](std::uint64_t offset, std::span<char> buffer) {
            const std::scoped_lock lock(opened->mutex);
            const GdalMessages of_reading;
            if (VSIFSeekL(opened->file.get(), offset, SEEK_SET) != 0 ||
                VSIFReadL(buffer.data(), 1, buffer.size(), opened->file.get()) != buffer.size()) {
              throw Error(path, of_reading.explain("reading failed"), get_a_whole_copy);
            }
          }};
}

}  // namespace

bool gdal_does_parquet() {
  if (loaded_codec().codec) {
    return false;
  }
  set_up_gdal();
  return GDALGetDriverByName("Parquet") != nullptr;
}

bool is_read_as_parquet(const std::string& path) {
  const bool parquet = is_reached_through_gdal(path)
                           ? named_like_parquet(path.substr(0, path.find('?')))
                           : path != "-" && is_local_parquet(path);
  return parquet && !gdal_does_parquet();
}

ParquetTools parquet_tools(const std::string& path) {
  const LoadedCodec& loaded = loaded_codec();
  if (!loaded.codec) {
    throw Error(path, fmt::format("this vorojoin cannot handle Parquet ({})", loaded.trouble),
                "install Arrow's libparquet-dev, or let ./run build download it, and build again");
  }
  return {*loaded.codec, proj_geodesy(), bytes_of_parquet};
}

std::shared_ptr<const ParquetTable> open_parquet(std::span<const std::string> paths,
                                                 const LayerRequest& request, bool crs_is_stated,
                                                 Notices& notices) {
  if (!request.open_options.empty() || !request.layer.empty() || !request.encoding.empty()) {
    notices.warn(paths.front(),
                 fmt::format("--{0}-layer, --{0}-encoding and --{0}-oo have no effect on Parquet",
                             request.role));
  }
  return std::make_shared<ParquetTable>(paths, parquet_tools(paths.front()), crs_is_stated,
                                        notices);
}

}  // namespace vorojoin
