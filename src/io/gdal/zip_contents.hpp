#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace vorojoin {

/// The sizes and checksums that a zip lists. Members are not looked up by name, which GDAL recodes
/// and tidies in ways of its own: bytes are whole if they are those of some member.
class ZipContents {
 public:
  /// Of the zip that GDAL knows as `name`. Throws an Error that names `path` if the list is damaged
  /// or has a name twice.
  ZipContents(const std::string& name, const std::string& path);

  bool has(std::uint64_t size, std::uint32_t crc) const { return members_.contains({size, crc}); }
  bool encrypted() const { return encrypted_; }

  bool has_deflate64() const { return !deflate64_.empty(); }
  /// GDAL's name for the packed bytes of the member that it calls `name`, if those are Deflate64,
  /// which it cannot unpack; else empty.
  std::string deflate64_bytes_of(const std::string& name, std::uint64_t size) const;

 private:
  struct Packed {
    std::string name;
    std::uint64_t size;
    std::string bytes;
  };

  std::vector<Packed> deflate64_;
  std::set<std::pair<std::uint64_t, std::uint32_t>> members_;
  bool encrypted_ = false;
};

}  // namespace vorojoin
