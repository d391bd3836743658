#include "gdal/messages.hpp"

#include <cpl_string.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace vorojoin {
namespace {

/// GDAL quotes whole statements and records, in whatever encoding they came.
std::string shortened_message(const char* text) {
  constexpr std::size_t most = 300;
  std::string line = printable(trimmed(text));
  if (line.size() > most) {
    line = line.substr(0, most) + "...";
  } else if (line.ends_with('.')) {
    line.pop_back();
  }
  if (CPLIsUTF8(line.c_str(), -1) == FALSE) {
    std::replace_if(
        line.begin(), line.end(), [](unsigned char byte) { return byte > 127; }, '?');
  }
  return line.empty() ? "no reason given" : line;
}

/// Files from a current QGIS or GeoPandas draw these warnings from an older GDAL, which reads them
/// well: a newer GeoPackage version, and times with an offset.
bool is_harmless(std::string_view warning) {
  return warning.starts_with("This version of GeoPackage user_version=") ||
         (warning.starts_with("Non-conformant content") &&
          warning.find("successfully parsed") != std::string_view::npos);
}

}  // namespace

GdalMessages::GdalMessages(std::size_t most_warnings) : most_warnings_(most_warnings) {
  CPLPushErrorHandlerEx(receive, this);
}

GdalMessages::~GdalMessages() { CPLPopErrorHandler(); }

std::string GdalMessages::explain(std::string_view what) const {
  return failed() ? fmt::format("{} ({})", what, failure_) : std::string(what);
}

void GdalMessages::check(std::string_view file, std::string_view what,
                         std::string_view remedy) const {
  if (failed()) {
    throw Error(file, explain(what), remedy);
  }
}

void GdalMessages::pass_on_warnings(std::string_view file, Notices& notices) const {
  for (const std::string& warning : warnings_) {
    notices.warn(fmt::format("{}: {}", file, warning));
  }
}

void CPL_STDCALL GdalMessages::receive(CPLErr level, CPLErrorNum /*number*/, const char* text) {
  auto& self = *static_cast<GdalMessages*>(CPLGetErrorHandlerUserData());
  // A CRS that cannot be understood is no damage, and the user can state another.
  const std::string_view message = text;
  if (message.starts_with("PROJ: ") || message.starts_with("Cannot import ")) {
    if (level >= CE_Warning && self.warnings_.empty()) {
      self.warnings_.push_back(fmt::format("its CRS cannot be used ({})", shortened_message(text)));
    }
  } else if (level >= CE_Failure && !self.failed()) {
    self.failure_ = shortened_message(text);
  } else if (level == CE_Warning && self.warnings_.size() < self.most_warnings_ &&
             !is_harmless(message)) {
    self.warnings_.push_back(shortened_message(text));
  }
}

}  // namespace vorojoin
