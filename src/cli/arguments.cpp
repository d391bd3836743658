#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <sstream>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"

namespace vorojoin {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 100;
constexpr unsigned least_description_width = 66;

po::options_description declared(std::span<const OptionGroup> groups) {
  po::options_description all(help_width, least_description_width);
  for (const OptionGroup& group : groups) {
    po::options_description section(std::string(group.title), help_width, least_description_width);
    for (const Option& option : group.options) {
      const std::string names(option.names);
      const std::string help(option.help);
      if (option.value.empty()) {
        section.add_options()(names.c_str(), help.c_str());
      } else {
        section.add_options()(names.c_str(),
                              po::value<std::string>()->value_name(std::string(option.value)),
                              help.c_str());
      }
    }
    all.add(section);
  }
  return all;
}

}  // namespace

Arguments::Arguments(std::string_view command, std::span<const OptionGroup> groups,
                     const std::vector<std::string>& words)
    : command_(command) {
  const po::options_description options = declared(groups);
  // An abbreviation that works today would break when an option is added.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    for (const auto& word :
         po::command_line_parser(words).options(options).style(style).run().options) {
      std::vector<std::string>& values =
          word.string_key.empty() ? files_ : values_[word.string_key];
      values.push_back(word.value.empty() ? "" : word.value.front());
    }
  } catch (const po::error& error) {
    refuse(error.what());
  }
  for (const OptionGroup& group : groups) {
    for (const Option& option : group.options) {
      const std::string name(option.names.substr(0, option.names.find(',')));
      if (all(name).size() > 1 && !option.repeatable && !option.value.empty()) {
        refuse(fmt::format("--{} is given more than once", name));
      }
      if (has(name) && option.value.find('|') != std::string_view::npos) {
        check_choice(name, option);
      }
    }
  }
}

void Arguments::check_choice(const std::string& name, const Option& option) const {
  std::istringstream list{std::string(option.value)};
  for (std::string choice; std::getline(list, choice, '|');) {
    if (equal_ignoring_case(choice, text(name))) {
      return;
    }
  }
  const bool foreseen =
      !option.advice.empty() && equal_ignoring_case(text(name), option.likely_mistake);
  refuse(fmt::format("--{} takes {}, not {}{}", name, option.value, excerpt(text(name)),
                     foreseen ? fmt::format("; {}", option.advice) : ""));
}

std::string Arguments::text(const std::string& name) const {
  return has(name) ? values_.at(name).front() : "";
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::vector<std::string> Arguments::settings(const std::string& name) const {
  std::vector<std::string> values = all(name);
  for (const std::string& value : values) {
    if (value.find('=') == std::string::npos) {
      refuse(fmt::format("--{} takes NAME=VALUE, not {}", name, excerpt(value)));
    }
  }
  return values;
}

std::optional<int> Arguments::count(const std::string& name, int most) const {
  if (!has(name)) {
    return std::nullopt;
  }
  const std::string digits = text(name);
  int number = 0;
  const char* const end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, number).ptr != end || number < 1 || number > most) {
    refuse(fmt::format("--{} takes a number from 1 to {}, not {}", name, most, excerpt(digits)));
  }
  return number;
}

void Arguments::refuse(std::string_view problem) const {
  throw UsageError(fmt::format("{}; see vorojoin {} --help", problem, command_));
}

std::string describe_options(std::span<const OptionGroup> groups) {
  std::ostringstream text;
  text << declared(groups);
  return text.str();
}

}  // namespace vorojoin
