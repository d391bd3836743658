#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/text/byte_stream.hpp"

namespace vorojoin {

/// The start of an element. Names are without their namespace.
class XmlTag {
 public:
  XmlTag(const char* name, const char** attributes);

  std::string_view name() const { return name_; }
  /// The first attribute of that name; empty when there is none.
  std::string_view operator[](std::string_view attribute) const;

 private:
  std::string_view name_;
  const char** attributes_;
};

/// Any may be left out, and any may throw.
struct XmlEvents {
  std::function<void(const XmlTag&)> start;
  std::function<void(std::string_view name)> end;
  /// One run of text may come in several pieces.
  std::function<void(std::string_view)> text;
  /// If set, it is told where in the input each tag lies before that tag's event.
  std::function<void(std::size_t start, std::size_t size)> place;
};

/// Reads to the end, or throws an Error that names `path`. No entity is ever fetched.
void read_xml(ByteStream& bytes, const XmlEvents& events, const std::string& path);

}  // namespace vorojoin
