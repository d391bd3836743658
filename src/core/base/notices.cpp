#include "core/base/notices.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/strings.hpp"

namespace vorojoin {

void Notices::note(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  add(notes_, text);
}

void Notices::warn(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  add(warnings_, text);
}

void Notices::note(std::string_view file, std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (add(notes_, fmt::format("{}: {}", file, text))) {
    add(by_file_[std::string(file)].notes, text);
  }
}

void Notices::warn(std::string_view file, std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (add(warnings_, fmt::format("{}: {}", file, text))) {
    add(by_file_[std::string(file)].warnings, text);
  }
}

Notices::AboutFile Notices::about(const std::string& file) const {
  const std::scoped_lock lock(mutex_);
  return by_file_.contains(file) ? by_file_.at(file) : AboutFile();
}

void Notices::tell(std::string_view file, const AboutFile& told) {
  for (const std::string& text : told.notes) {
    note(file, text);
  }
  for (const std::string& text : told.warnings) {
    warn(file, text);
  }
}

void Notices::add(const Notices& other) {
  const std::scoped_lock lock(mutex_, other.mutex_);
  for (const std::string& text : other.notes_) {
    add(notes_, text);
  }
  for (const std::string& text : other.warnings_) {
    add(warnings_, text);
  }
}

std::vector<std::string> Notices::notes() const {
  const std::scoped_lock lock(mutex_);
  return notes_;
}

std::vector<std::string> Notices::warnings() const {
  const std::scoped_lock lock(mutex_);
  return warnings_;
}

bool Notices::add(std::vector<std::string>& list, std::string_view text) {
  std::string line = printable(text);
  const bool is_new = std::find(list.begin(), list.end(), line) == list.end();
  if (is_new) {
    list.push_back(std::move(line));
  }
  return is_new;
}

}  // namespace vorojoin
