#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

#include "core/base/strings.hpp"

namespace vorojoin {

double Console::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

Progress Console::progress(bool rows_go_to_standard_output) {
  // Rows sent down a pipe often reach the same terminal, through head or less.
  const bool rows_may_show = rows_go_to_standard_output && lseek(STDOUT_FILENO, 0, SEEK_CUR) < 0;
  const bool drawn = !quiet_ && isatty(STDERR_FILENO) != 0 && !rows_may_show;
  return [this, drawn](std::uint64_t rows, std::optional<double> share) {
    if (drawn) {
      bar_.show(rows, share);
    }
  };
}

void Console::close_with(const std::vector<std::string>& summary) {
  bar_.wipe();
  const auto print = [](std::string_view label, const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
      std::fputs(fmt::format("{}{}\n", label, printable(line)).c_str(), stderr);
    }
  };
  if (!quiet_) {
    print("note: ", notices_.notes());
    print("", summary);
  }
  print("warning: ", notices_.warnings());
}

std::string describe_counts(const PointCounts& counts, std::string_view noun) {
  // Rounded down, so that 100% means all.
  const double percent =
      counts.read == 0 ? 0 : std::floor(1000.0 * counts.matched / counts.read) / 10;
  const std::string no_location =
      counts.no_location == 0
          ? ""
          : fmt::format(", {} with no location", with_commas(counts.no_location));
  const std::string nearest =
      counts.nearest == 0 ? "" : fmt::format(", {} by --nearest", with_commas(counts.nearest));
  return fmt::format("{}: {} matched ({}%{}), {} unmatched{}; {} in several zones",
                     counted(counts.read, noun), with_commas(counts.matched), percent, nearest,
                     with_commas(counts.unmatched), no_location, with_commas(counts.multiple));
}

}  // namespace vorojoin
