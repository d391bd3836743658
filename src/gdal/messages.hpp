#pragma once

#include <cpl_error.h>

#include <string>
#include <string_view>
#include <vector>

#include "base/notices.hpp"

namespace vorojoin {

/// Collects what GDAL says on this thread for as long as it lives. GDAL often only logs a failure
/// and carries on, so every call that reads or writes belongs inside one.
class GdalMessages {
 public:
  explicit GdalMessages(std::size_t most_warnings = 3);
  ~GdalMessages();
  GdalMessages(const GdalMessages&) = delete;
  GdalMessages& operator=(const GdalMessages&) = delete;

  bool failed() const { return !failure_.empty(); }
  /// "`what` (GDAL's first error)", or `what` alone when there was none.
  std::string explain(std::string_view what) const;
  /// Throws Error if GDAL has logged one.
  void check(std::string_view file, std::string_view what, std::string_view remedy) const;

  /// The first few.
  const std::vector<std::string>& warnings() const { return warnings_; }
  void pass_on_warnings(std::string_view file, Notices& notices) const;

 private:
  static void CPL_STDCALL receive(CPLErr level, CPLErrorNum number, const char* text);

  std::size_t most_warnings_;
  std::string failure_;
  std::vector<std::string> warnings_;
};

/// The remedy for a file that cannot be read to its end.
constexpr std::string_view get_a_whole_copy = "it is damaged or cut short: get a whole copy";

}  // namespace vorojoin
