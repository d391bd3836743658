#include <dlfcn.h>

#include <atomic>

#include "core/base/error.hpp"

namespace vorojoin {

/// As late_stubs.S lays it out.
struct LateFunction {
  std::atomic<void*> address;
  const char* name;
  const char* library;
};

extern "C" void* vorojoin_find_late_function(LateFunction& function) {
  void* const library = dlopen(function.library, RTLD_LAZY | RTLD_LOCAL);
  void* const address = library ? dlsym(library, function.name) : nullptr;
  if (!address) {
    const char* const reason = dlerror();
    throw Error(function.library, reason ? reason : "it cannot be loaded",
                "install that library, or build vorojoin again");
  }
  function.address = address;
  return address;
}

}  // namespace vorojoin
