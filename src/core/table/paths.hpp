#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/bytes.hpp"
#include "vorojoin/geometry.hpp"

namespace vorojoin {

/// Lines, one after another.
class Paths {
 public:
  /// A lone vertex is given twice, since a line needs two.
  template <class Iterator>
  void add(Iterator first, Iterator last) {
    vertices_.insert(vertices_.end(), first, last);
    if (last - first == 1) {
      vertices_.push_back(*first);
    }
    starts_.push_back(vertices_.size());
  }

  std::span<const Point> operator[](std::size_t path) const {
    return std::span(vertices_).subspan(starts_[path], starts_[path + 1] - starts_[path]);
  }

  void append_wkb(std::string& bytes, std::size_t path) const {
    constexpr std::uint32_t wkb_line_string = 2;
    bytes += '\1';
    append_bytes(bytes, wkb_line_string);
    append_bytes<std::uint32_t>(bytes, (*this)[path].size());
    for (const Point vertex : (*this)[path]) {
      append_bytes(bytes, vertex);
    }
  }

 private:
  std::vector<Point> vertices_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace vorojoin
