#include <gdal.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/gdal/parquet_module.hpp"
#include "io/gdal/setup.hpp"
#include "io/parquet/parquet_writer.hpp"
#include "io/write/output_file.hpp"
#include "io/write/output_format.hpp"
#include "io/write/staged_output.hpp"
#include "io/write/writers.hpp"

namespace vorojoin {
namespace {

/// Empty if none is stated.
std::string stated_compression(const OutputRequest& request) {
  std::string name;
  for (const auto* options : {&request.creation_options, &request.layer_options}) {
    for (const std::string& option : *options) {
      name = lower_case(option.substr(option.find('=') + 1));
    }
  }
  name = name == "uncompressed" ? "none" : name + (name == "lz4" ? "_raw" : "");
  if (!name.empty() && !WordList{"none snappy gzip brotli zstd lz4_raw"}.has(name)) {
    throw UsageError("COMPRESSION takes NONE, SNAPPY, GZIP, BROTLI, ZSTD or LZ4, not " +
                     excerpt(name));
  }
  return name;
}

}  // namespace

void check_parquet_output(const OutputRequest& request) {
  if (writes_parquet(request)) {
    stated_compression(request);
    parquet_tools(request.path);
    return;
  }
  set_up_gdal();
  if (!GDALGetDriverByName("Parquet")) {
    throw UsageError("of the values of --co and --lco, Parquet takes only COMPRESSION");
  }
}

std::unique_ptr<RowWriter> open_parquet_output(const OutputRequest& request, OutputSchema schema,
                                               Notices& notices) {
  // Staged for a stream too, whose reader could do nothing with a part of it.
  const auto staged = std::make_shared<StagedOutput>(request.path, may_replace_file(request));
  const auto file = std::make_shared<OutputFile>(staged->file(), request.path);
  const auto commit = [staged, file] {
    file->close();
    staged->commit();
  };
  return open_parquet_writer({request.path, stated_compression(request),
                              [file](std::string_view bytes) { file->write(bytes); }, commit},
                             std::move(schema), parquet_tools(request.path), notices);
}

}  // namespace vorojoin
