#include "worker/shepherd/process_tree.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace sextant::shepherd {
namespace {

pid_t parent_of(const char* pid) {
  std::array<char, 512> stat{};
  const int file = ::open((std::string("/proc/") + pid + "/stat").c_str(), O_RDONLY);
  if (file < 0) return 0;
  const ssize_t size = ::read(file, stat.data(), stat.size() - 1);
  ::close(file);
  // It reads "PID (NAME) S PARENT ...", and the name may hold anything.
  const char* name_end = size > 0 ? std::strrchr(stat.data(), ')') : nullptr;
  return name_end == nullptr ? 0 : std::atoi(name_end + std::strlen(") S "));
}

std::vector<pid_t> descendants() {
  std::multimap<pid_t, pid_t> children;
  if (DIR* processes = ::opendir("/proc")) {
    while (const dirent* entry = ::readdir(processes)) {
      if (const pid_t pid = std::atoi(entry->d_name); pid > 0) {
        children.emplace(parent_of(entry->d_name), pid);
      }
    }
    ::closedir(processes);
  }
  std::vector<pid_t> family = {::getpid()};
  for (std::size_t next = 0; next < family.size(); ++next) {
    while (const auto child = children.extract(family[next])) family.push_back(child.mapped());
  }
  return {family.begin() + 1, family.end()};
}

/// 0 if there is none.
int next_signal(int signals) {
  signalfd_siginfo signal{};
  return ::read(signals, &signal, sizeof signal) > 0 ? static_cast<int>(signal.ssi_signo) : 0;
}

}  // namespace

int catch_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  sigset_t blocked = signals;
  sigaddset(&blocked, SIGXFSZ);  // A log that outgrows `ulimit -f` is to give an error.
  sigprocmask(SIG_BLOCK, &blocked, nullptr);
  return ::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

void forget_signals(int signals) {
  while (next_signal(signals) != 0) continue;
}

Event ProcessTree::watch(int parent_socket, std::chrono::duration<double> timeout) {
  using Duration = std::chrono::duration<double>;
  // A wait that ends far later than asked was suspended, along with the command. Short waits bound
  // the part of a suspension that is counted all the same.
  constexpr Duration kLongestWait{0.5};
  constexpr Duration kLateness{0.5};
  const auto began = std::chrono::steady_clock::now();
  for (auto before = began; reap() && !leader_status_;) {
    const Duration left = timeout - (before - began - suspended_);
    if (left.count() <= 0.0) return Event::kTimeIsUp;
    const Duration wait = std::min(left, kLongestWait);
    std::array<pollfd, 4> events = {{{.fd = signals_, .events = POLLIN},
                                     {.fd = parent_socket, .events = POLLIN},
                                     logs_.event(0),
                                     logs_.event(1)}};
    ::poll(events.data(), events.size(), static_cast<int>(1 + 1e3 * wait.count()));
    if (events[2].revents != 0 || events[3].revents != 0) logs_.copy();
    const auto now = std::chrono::steady_clock::now();
    if (const Duration late = now - std::exchange(before, now) - wait; late > kLateness)
      suspended_ += late;
    if (events[1].revents != 0) return Event::kParentGone;
    if (events[0].revents != 0 && next_signal(signals_) != SIGCHLD) return Event::kSignal;
  }
  return Event::kCommandEnded;
}

void ProcessTree::let_drain() {
  // A filter with lines in hand is not silent so long, and a monitor would never fall silent.
  constexpr std::chrono::seconds kSilence{1};
  constexpr std::chrono::seconds kLongest{10};
  const auto began = std::chrono::steady_clock::now();
  for (auto heard = began; reap();) {
    const bool has_printed = await_change();
    const auto now = std::chrono::steady_clock::now();
    if (has_printed) heard = now;
    if (now - heard > kSilence || now - began > kLongest) return;
  }
}

bool ProcessTree::await_change() {
  // Not for long, since only a child's end gives a signal, and not a grandchild's.
  constexpr int kPollMilliseconds = 50;
  std::array<pollfd, 3> events = {
      {{.fd = signals_, .events = POLLIN}, logs_.event(0), logs_.event(1)}};
  ::poll(events.data(), events.size(), kPollMilliseconds);
  forget_signals(signals_);
  return logs_.copy();
}

void ProcessTree::end(std::chrono::duration<double> grace) {
  if (!reap()) return;
  for (const pid_t pid : descendants()) {
    ::kill(pid, SIGTERM);
    ::kill(pid, SIGCONT);  // A stopped process would not act on TERM.
  }
  const auto deadline = std::chrono::steady_clock::now() + grace;
  while (reap()) {
    if (std::chrono::steady_clock::now() >= deadline) {
      for (const pid_t pid : descendants()) ::kill(pid, SIGKILL);
    }
    await_change();
  }
}

bool ProcessTree::reap() {
  int status = 0;
  pid_t pid = 0;
  while ((pid = ::waitpid(-1, &status, WNOHANG)) > 0) {
    if (pid == leader_) leader_status_ = status;
  }
  return pid == 0;
}

}  // namespace sextant::shepherd
