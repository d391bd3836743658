#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace vorojoin {

struct Option {
  /// "output,o" for --output and -o.
  std::string_view names;
  /// What the help calls its value; empty for a flag. Choices are written "first|all".
  std::string_view value;
  std::string_view help;
  bool repeatable = false;
  /// A value that is not among its choices but that people try, and what to tell them.
  std::string_view likely_mistake;
  std::string_view advice;
};

struct OptionGroup {
  std::string_view title;
  std::vector<Option> options;
};

/// A parsed command line. Every method throws UsageError for what the user got wrong.
class Arguments {
 public:
  Arguments(std::string_view command, std::span<const OptionGroup> groups,
            const std::vector<std::string>& words);

  const std::vector<std::string>& files() const { return files_; }
  bool has(const std::string& name) const { return values_.contains(name); }
  /// Empty when the option is absent.
  std::string text(const std::string& name) const;
  std::vector<std::string> all(const std::string& name) const;
  /// Each must be NAME=VALUE.
  std::vector<std::string> settings(const std::string& name) const;
  std::optional<int> count(const std::string& name, int most) const;

  /// The enumerator with the same place as the option's value has among its choices; the first
  /// when the option is absent.
  template <class Enum>
  Enum choice(const std::string& name) const {
    return static_cast<Enum>(choices_.contains(name) ? choices_.at(name) : 0);
  }

  [[noreturn]] void refuse(std::string_view problem) const;

 private:
  void note_choice(const std::string& name, const Option& option);

  std::string command_;
  std::vector<std::string> files_;
  std::map<std::string, std::vector<std::string>> values_;
  std::map<std::string, int> choices_;
};

std::string describe_options(std::span<const OptionGroup> groups);

}  // namespace vorojoin
