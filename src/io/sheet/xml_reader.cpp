#include "io/sheet/xml_reader.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <exception>
#include <memory>

#include "core/base/error.hpp"

namespace vorojoin {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

/// An exception must not pass through expat, so it waits here.
struct XmlReading {
  XML_Parser parser;
  const XmlEvents& events;
  std::exception_ptr error;

  template <class Event, class... Arguments>
  static void call(void* data, Event XmlEvents::*event, const Arguments&... arguments) {
    auto& reading = *static_cast<XmlReading*>(data);
    try {
      if (reading.events.*event && !reading.error) {
        if (reading.events.place) {
          reading.events.place(XML_GetCurrentByteIndex(reading.parser),
                               XML_GetCurrentByteCount(reading.parser));
        }
        (reading.events.*event)(arguments...);
      }
    } catch (...) {
      reading.error = std::current_exception();
      XML_StopParser(reading.parser, XML_FALSE);
    }
  }
};

}  // namespace

XmlTag::XmlTag(const char* name, const char** attributes)
    : name_(without_prefix(name)), attributes_(attributes) {}

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == attribute) {
      return pair[1];
    }
  }
  return {};
}

void read_xml(ByteStream& bytes, const XmlEvents& events, const std::string& path) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) {
    throw std::bad_alloc();
  }
  XmlReading reading{parser.get(), events};
  XML_SetUserData(parser.get(), &reading);
  XML_SetElementHandler(
      parser.get(),
      [](void* data, const char* name, const char** attributes) {
        XmlReading::call(data, &XmlEvents::start, XmlTag(name, attributes));
      },
      [](void* data, const char* name) {
        XmlReading::call(data, &XmlEvents::end, without_prefix(name));
      });
  XML_SetCharacterDataHandler(parser.get(), [](void* data, const char* text, int size) {
    XmlReading::call(data, &XmlEvents::text, std::string_view(text, size));
  });
  const auto parse = [&](std::string_view piece) {
    if (XML_Parse(parser.get(), piece.data(), piece.size(), static_cast<int>(piece.empty())) ==
        XML_STATUS_OK) {
      return;
    }
    if (reading.error) {
      std::rethrow_exception(reading.error);
    }
    throw Error(
        path,
        fmt::format("its XML cannot be read ({})", XML_ErrorString(XML_GetErrorCode(parser.get()))),
        get_a_whole_copy);
  };
  bytes.drain(parse);
  parse("");
}

}  // namespace vorojoin
