#include "io/records/xml_reader.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"

namespace vorojoin {
namespace {

std::string_view without_prefix(std::string_view name) {
  const auto* const colon = std::find(name.begin(), name.end(), ':');  // Too short for memchr.
  return colon == name.end() ? name : std::string_view(colon + 1, name.end());
}

}  // namespace

XmlTag::XmlTag(std::string_view name, const char** attributes)
    : whole_name_(name), name_(without_prefix(whole_name_)), attributes_(attributes) {}

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == attribute) {
      return pair[1];
    }
  }
  return {};
}

std::string_view root_element(std::string_view start) {
  for (start = trimmed(start); start.starts_with("<?") || start.starts_with("<!");
       start = trimmed(start)) {
    const std::string_view ending = start.starts_with("<!--") ? "-->" : ">";
    start.remove_prefix(std::min(start.find(ending), start.size() - ending.size()) + ending.size());
  }
  return start.starts_with('<')
             ? without_prefix(start.substr(1, start.find_first_of(" \t\r\n>/") - 1))
             : "";
}

/// An exception must not pass through expat, so it waits here.
struct XmlParser::Reading {
  const XmlEvents& events;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser{XML_ParserCreate(nullptr),
                                                                 XML_ParserFree};
  std::exception_ptr error;

  template <class Event, class... Arguments>
  static void call(void* data, Event XmlEvents::*event, const Arguments&... arguments) {
    auto& reading = *static_cast<Reading*>(data);
    try {
      if (reading.events.*event && !reading.error) {
        (reading.events.*event)(arguments...);
      }
    } catch (...) {
      reading.error = std::current_exception();
      XML_StopParser(reading.parser.get(), XML_FALSE);
    }
  }
};

XmlParser::XmlParser(const XmlEvents& events, std::string path)
    : reading_(new Reading{events}), path_(std::move(path)) {
  XML_Parser parser = reading_->parser.get();
  if (!parser) {
    throw std::bad_alloc();
  }
  XML_SetUserData(parser, reading_.get());
  XML_SetElementHandler(
      parser,
      [](void* data, const char* name, const char** attributes) {
        Reading::call(data, &XmlEvents::start, XmlTag(name, attributes));
      },
      [](void* data, const char* name) {
        Reading::call(data, &XmlEvents::end, without_prefix(name));
      });
  XML_SetCharacterDataHandler(parser, [](void* data, const char* text, int size) {
    Reading::call(data, &XmlEvents::text, std::string_view(text, size));
  });
}

XmlParser::~XmlParser() = default;

void XmlParser::parse(std::string_view piece) {
  XML_Parser parser = reading_->parser.get();
  if (XML_Parse(parser, piece.data(), piece.size(), static_cast<int>(piece.empty())) ==
      XML_STATUS_OK) {
    return;
  }
  if (reading_->error) {
    std::rethrow_exception(reading_->error);
  }
  throw Error(path_,
              fmt::format("its XML cannot be read ({})", XML_ErrorString(XML_GetErrorCode(parser))),
              get_a_whole_copy);
}

void read_xml(ByteStream& bytes, const XmlEvents& events, const std::string& path) {
  XmlParser parser(events, path);
  bytes.drain([&](std::string_view piece) { parser.parse(piece); });
  parser.parse("");
}

}  // namespace vorojoin
