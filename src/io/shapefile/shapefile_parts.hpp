#pragma once

#include <map>
#include <memory>
#include <string>

#include "io/text/byte_stream.hpp"

namespace vorojoin {

/// The files of a shapefile that is on disk, or alone in a zip on disk.
class ShapefileParts {
 public:
  /// It has no parts if the path is anything else.
  explicit ShapefileParts(const std::string& path);

  const std::string& layer_name() const { return layer_name_; }
  bool has(const std::string& extension) const { return names_.contains(extension); }
  /// The stream throws Error for damage, at the latest at its end.
  std::unique_ptr<ByteStream> open(const std::string& extension) const;

 private:
  void list_zip();

  std::string path_;
  std::string layer_name_;
  /// By extension in lower case.
  std::map<std::string, std::string> names_;
};

}  // namespace vorojoin
