#include "io/write/interrupts.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <set>
#include <thread>

namespace vorojoin {
namespace {

struct Temporaries {
  std::recursive_mutex mutex;
  std::set<std::filesystem::path> folders;
};

/// Never destroyed, as a signal may come while the process exits.
Temporaries& temporaries() {
  static auto* const instance = new Temporaries;
  return *instance;
}

void remove_temporary(const std::filesystem::path& folder) {
  std::error_code error;
  for (int attempt = 0; attempt < 10; ++attempt) {  // Another thread may still be adding files.
    std::filesystem::remove_all(folder, error);
    if (!error) {
      break;
    }
  }
}

[[noreturn]] void await_interrupt(sigset_t signals) {
  int signal = 0;
  while (sigwait(&signals, &signal) != 0) {
  }
  temporaries().mutex.lock();  // For good: nothing more is created or put in place.
  for (const auto& folder : temporaries().folders) {
    remove_temporary(folder);
  }
  // Dying of the signal itself tells a calling shell to stop too.
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(signal);
  _exit(128 + signal);
}

}  // namespace

void clean_up_on_interrupts() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) {  // As nohup leaves SIGHUP.
      sigaddset(&signals, signal);
    }
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(await_interrupt, signals).detach();
}

std::unique_lock<std::recursive_mutex> hold_interrupts() {
  return std::unique_lock(temporaries().mutex);
}

TemporaryFolder::TemporaryFolder(const std::filesystem::path& parent) {
  std::string name = std::filesystem::absolute(parent / ".vorojoin-XXXXXX");
  const auto hold = hold_interrupts();
  if (!mkdtemp(name.data())) {
    throw std::system_error(errno, std::generic_category());
  }
  path_ = name;
  temporaries().folders.insert(path_);
}

TemporaryFolder::~TemporaryFolder() {
  const auto hold = hold_interrupts();
  remove_temporary(path_);
  temporaries().folders.erase(path_);
}

}  // namespace vorojoin
