#include "worker/shepherd/process_tree.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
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

/// Not for long, since only a child's end gives one, and not a grandchild's.
void await_signal(int signals) {
  constexpr int kPollMilliseconds = 50;
  pollfd event{.fd = signals, .events = POLLIN};
  if (::poll(&event, 1, kPollMilliseconds) > 0) forget_signals(signals);
}

off_t size_of(int file) {
  struct stat status {};
  return ::fstat(file, &status) == 0 ? status.st_size : 0;
}

}  // namespace

int catch_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  return ::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

void forget_signals(int signals) {
  while (next_signal(signals) != 0) continue;
}

Event ProcessTree::watch(int parent_socket, std::chrono::duration<double> timeout) {
  constexpr double kLongestPoll = 3600.0;  // So that the milliseconds fit an int.
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  std::array<pollfd, 2> events = {
      {{.fd = signals_, .events = POLLIN}, {.fd = parent_socket, .events = POLLIN}}};
  while (reap() && !leader_status_) {
    const std::chrono::duration<double> left = deadline - std::chrono::steady_clock::now();
    if (left.count() <= 0.0) return Event::kTimeIsUp;
    const auto milliseconds = static_cast<int>(1 + 1e3 * std::min(left.count(), kLongestPoll));
    if (::poll(events.data(), events.size(), milliseconds) <= 0) continue;
    if (events[1].revents != 0) return Event::kParentGone;
    if (next_signal(signals_) != SIGCHLD) return Event::kSignal;
  }
  return Event::kCommandEnded;
}

void ProcessTree::let_drain(const Files& files) {
  // A filter with lines in hand is not silent so long, and a monitor would never fall silent.
  constexpr std::chrono::seconds kSilence{1};
  constexpr std::chrono::seconds kLongest{10};
  const auto began = std::chrono::steady_clock::now();
  auto heard = began;
  for (off_t printed = 0; reap(); await_signal(signals_)) {
    const auto now = std::chrono::steady_clock::now();
    const off_t size =
        size_of(files.streams[STDOUT_FILENO]) + size_of(files.streams[STDERR_FILENO]);
    if (std::exchange(printed, size) != size) heard = now;
    if (now - heard > kSilence || now - began > kLongest) return;
  }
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
    await_signal(signals_);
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
