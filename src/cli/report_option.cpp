#include "cli/report_option.hpp"

#include "base/strings.hpp"
#include "cli/output_options.hpp"

namespace vorojoin {

OptionGroup report_options() {
  return {"Report",
          {{"report", "FILE.html", "Write a page with a map, the totals and the warnings"}}};
}

ReportOption::ReportOption(const Arguments& arguments, const std::optional<OutputRequest>& output)
    : path_(arguments.text("report")) {
  if (!arguments.has("report")) {
    return;
  }
  if (!lower_case(path_).ends_with(".html") && !lower_case(path_).ends_with(".htm")) {
    arguments.refuse("--report takes the name of a file that ends in .html, not " + excerpt(path_));
  }
  if ((output && same_path(path_, output->path)) ||
      (arguments.has("stats") && same_path(path_, arguments.text("stats")))) {
    arguments.refuse("--report needs a file of its own");
  }
  check_output(
      {.path = path_, .format = "CSV", .overwrite = arguments.has("overwrite") || is_report(path_)},
      arguments.files());
}

Census* ReportOption::start(const Inputs& inputs) {
  return wanted() ? &census_.emplace(inputs.locator().zones().zone_count()) : nullptr;
}

void ReportOption::write(const RunReport& run, const Inputs& inputs, const Notices& notices) const {
  if (census_) {
    write_report(path_, run, *census_, inputs, notices);
  }
}

}  // namespace vorojoin
