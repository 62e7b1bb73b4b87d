// sextant-shepherd GRACE_MILLISECONDS COMMAND
//
// Runs a command with sh, and sees to it that none of its processes is left. It is a process of
// its own so that it can still do so after its parent was killed, and a subreaper so that it finds
// those that called setsid or were orphaned. Descriptor 3 is a lifeline: when the other end closes,
// the command is ended. Descriptor 4 is only held open. It ends as the command did.

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace {

constexpr int kLifeline = 3;
constexpr int kHeld = 4;
constexpr int kExitUsage = 2;
constexpr int kExitCannotRun = 127;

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

class Flock {
 public:
  Flock(pid_t leader, int signals) : leader_(leader), signals_(signals) {}

  /// Returns when the command has ended, the lifeline has closed, or a signal asks for the end.
  void watch() {
    std::array<pollfd, 2> events = {
        {{.fd = signals_, .events = POLLIN}, {.fd = kLifeline, .events = POLLIN}}};
    while (reap() && !leader_status_) {
      if (::poll(events.data(), events.size(), -1) <= 0) continue;
      if (events[1].revents != 0 || next_signal() != SIGCHLD) return;
    }
  }

  void end(std::chrono::milliseconds grace) {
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
      constexpr int kLookAgainMilliseconds = 50;
      pollfd event{.fd = signals_, .events = POLLIN};
      if (::poll(&event, 1, kLookAgainMilliseconds) > 0) next_signal();
    }
  }

  [[nodiscard]] int leader_status() const { return leader_status_.value_or(0); }

 private:
  /// False once no process is left.
  bool reap() {
    int status = 0;
    pid_t pid = 0;
    while ((pid = ::waitpid(-1, &status, WNOHANG)) > 0) {
      if (pid == leader_) leader_status_ = status;
    }
    return pid == 0;
  }

  int next_signal() const {
    signalfd_siginfo signal{};
    return ::read(signals_, &signal, sizeof signal) > 0 ? static_cast<int>(signal.ssi_signo) : 0;
  }

  pid_t leader_;
  int signals_;
  std::optional<int> leader_status_;
};

int catch_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  return ::signalfd(-1, &signals, SFD_CLOEXEC);
}

/// In a group of its own, so that a script's `kill 0` spares the shepherd. 0 if it fails.
pid_t start_shell(char* command) {
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  std::string name = "sh";
  std::string option = "-c";
  const std::array<char*, 4> arguments = {name.data(), option.data(), command, nullptr};
  pid_t pid = 0;
  errno = posix_spawn(&pid, "/bin/sh", nullptr, &attributes, arguments.data(), environ);
  return errno == 0 ? pid : 0;
}

int end_as(int status) {
  if (WIFSIGNALED(status)) {
    const rlimit no_core{};
    ::setrlimit(RLIMIT_CORE, &no_core);
    std::signal(WTERMSIG(status), SIG_DFL);
    std::raise(WTERMSIG(status));
    sigset_t signal;
    sigemptyset(&signal);
    sigaddset(&signal, WTERMSIG(status));
    sigprocmask(SIG_UNBLOCK, &signal, nullptr);
  }
  return WEXITSTATUS(status);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3 || ::fcntl(kLifeline, F_SETFD, FD_CLOEXEC) != 0) {
    std::fputs("sextant-shepherd is started by Sextant's other programs, not by hand.\n", stderr);
    return kExitUsage;
  }
  ::fcntl(kHeld, F_SETFD, FD_CLOEXEC);
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
  const int signals = catch_signals();
  const pid_t leader = start_shell(argv[2]);
  if (leader == 0) {
    std::perror("cannot run /bin/sh");
    return kExitCannotRun;
  }
  Flock flock(leader, signals);
  flock.watch();
  flock.end(std::chrono::milliseconds(std::atol(argv[1])));
  return end_as(flock.leader_status());
}
