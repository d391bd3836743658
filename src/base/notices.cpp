#include "base/notices.hpp"

#include <algorithm>

#include "base/strings.hpp"

namespace vorojoin {

void Notices::note(std::string_view text) { add(notes_, text); }

void Notices::warn(std::string_view text) { add(warnings_, text); }

std::vector<std::string> Notices::notes() const {
  const std::scoped_lock lock(mutex_);
  return notes_;
}

std::vector<std::string> Notices::warnings() const {
  const std::scoped_lock lock(mutex_);
  return warnings_;
}

void Notices::add(std::vector<std::string>& list, std::string_view text) {
  std::string line = printable(text);
  const std::scoped_lock lock(mutex_);
  if (std::find(list.begin(), list.end(), line) == list.end()) {
    list.push_back(std::move(line));
  }
}

}  // namespace vorojoin
