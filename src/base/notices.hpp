#pragma once

#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace vorojoin {

/// What a run tells its user beside the counts. Thread-safe; a repeated text is kept once.
class Notices {
 public:
  /// An assumption or a choice that is probably right.
  void note(std::string_view text);
  /// Something that may make the result differ from what the user wants.
  void warn(std::string_view text);

  std::vector<std::string> notes() const;
  std::vector<std::string> warnings() const;

 private:
  void add(std::vector<std::string>& list, std::string_view text);

  mutable std::mutex mutex_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

}  // namespace vorojoin
