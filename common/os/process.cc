#include "common/os/process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <mutex>
#include <shared_mutex>
#include <sstream>
#include <system_error>
#include <thread>

#include "common/os/files.h"

namespace sextant {
namespace {

std::vector<char*> null_terminated(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

/// Shared by those that are starting a process.
std::shared_mutex launches;
/// Held on the way to that, so that new launches cannot keep await_launches() waiting for ever.
std::mutex turnstile;

std::shared_lock<std::shared_mutex> begin_launch() {
  const std::scoped_lock turn(turnstile);
  return std::shared_lock(launches);
}

/// Ours are closed on exec anyway, but those that we have inherited are not.
void close_from(int first, posix_spawn_file_actions_t& actions) {
#if __GLIBC_PREREQ(2, 34)
  posix_spawn_file_actions_addclosefrom_np(&actions, first);
#else
  static const std::vector<int> kInherited = [] {
    std::vector<int> numbers;
    std::error_code has_no_proc;
    for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", has_no_proc)) {
      const int number = std::stoi(entry.path().filename());
      if (::fcntl(number, F_GETFD) == 0) numbers.push_back(number);
    }
    return numbers;
  }();
  for (const int number : kInherited) {
    if (number >= first) posix_spawn_file_actions_addclose(&actions, number);
  }
#endif
}

/// The two structures that posix_spawn takes.
struct SpawnPlan {
  explicit SpawnPlan(const Launch& launch) {
    posix_spawn_file_actions_init(&actions);
    const int count = static_cast<int>(launch.descriptors.size());
    for (int target = 0; target < count; ++target) {
      const int source = launch.descriptors[target];
      if (source < 0) {
        posix_spawn_file_actions_addopen(&actions, target, "/dev/null", O_RDWR, 0);
        continue;
      }
      // From a copy above all targets, so that no step overwrites the source of a later one.
      const Descriptor& copy = copies.emplace_back(::fcntl(source, F_DUPFD_CLOEXEC, count));
      posix_spawn_file_actions_adddup2(&actions, copy.number(), target);
    }
    close_from(count, actions);

    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  }
  SpawnPlan(const SpawnPlan&) = delete;
  SpawnPlan& operator=(const SpawnPlan&) = delete;
  ~SpawnPlan() {
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
  }

  posix_spawn_file_actions_t actions{};
  posix_spawnattr_t attributes{};
  std::vector<Descriptor> copies;
};

/// The same for all processes that can see each other's ids.
std::string process_space() {
  std::error_code unreadable;
  std::string boot = read_file_if_present("/proc/sys/kernel/random/boot_id").value_or("");
  std::erase(boot, '\n');
  return fmt::format("{}/{}/{}", host_name(), boot,
                     std::filesystem::read_symlink("/proc/self/ns/pid", unreadable).string());
}

/// In clock ticks since boot, which tells it from a later process with its id. Empty if it is dead.
std::string start_of(pid_t pid) {
  constexpr int kStateField = 3;
  constexpr int kStartField = 22;
  const std::string stat = read_file_if_present(fmt::format("/proc/{}/stat", pid)).value_or("");
  std::istringstream fields(stat.substr(stat.rfind(')') + 1));
  std::string field;
  if (!(fields >> field) || field == "Z" || field == "X") return {};
  for (int number = kStateField; number < kStartField; ++number) fields >> field;
  return field;
}

}  // namespace

void await_launches() {
  const std::scoped_lock turn(turnstile);
  const std::scoped_lock lock(launches);
}

Environment current_environment() {
  Environment environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t equals = text.find('=');
    if (equals != std::string_view::npos) {
      environment.emplace(text.substr(0, equals), text.substr(equals + 1));
    }
  }
  return environment;
}

Exit Exit::of_wait_status(int wait_status) {
  constexpr int kSignalOffset = 128;
  if (!WIFSIGNALED(wait_status)) return {.status = WEXITSTATUS(wait_status)};
  return {.status = kSignalOffset + WTERMSIG(wait_status), .signal = WTERMSIG(wait_status)};
}

std::string Exit::describe() const {
  if (signal == 0) return fmt::format("exited with status {}", status);
  return fmt::format("was killed by signal {} ({})", signal, ::strsignal(signal));
}

Process::Process(const Launch& launch) {
  std::vector<std::string> assignments;
  if (launch.environment) {
    for (const auto& [name, value] : *launch.environment) {
      assignments.push_back(fmt::format("{}={}", name, value));
    }
  }
  const SpawnPlan plan(launch);
  const std::vector<char*> arguments = null_terminated(launch.arguments);
  const std::vector<char*> variables = null_terminated(assignments);
  const auto launching = begin_launch();
  const int error = posix_spawnp(&pid_, arguments.front(), &plan.actions, &plan.attributes,
                                 arguments.data(), launch.environment ? variables.data() : environ);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot run " + launch.arguments[0]);
  }
}

Process::~Process() {
  send(SIGKILL);
  wait();
}

void Process::send(int signal) const {
  if (!exit_) ::kill(pid_, signal);
}

void Process::reap(int options) {
  if (exit_) return;
  int status = 0;
  if (TEMP_FAILURE_RETRY(::waitpid(pid_, &status, options)) == 0) return;
  exit_ = Exit::of_wait_status(status);
}

Exit Process::wait() {
  reap(0);
  return exit_.value_or(Exit{});
}

std::optional<Exit> Process::wait_for(Seconds timeout) {
  const double deadline = steady_time() + timeout.count();
  for (reap(WNOHANG); !exit_ && steady_time() < deadline; reap(WNOHANG)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return exit_;
}

void die_with_parent(pid_t parent) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() != parent) std::raise(SIGKILL);
}

std::string process_identity() {
  return fmt::format("{} {} {}", process_space(), ::getpid(), start_of(::getpid()));
}

Liveness liveness_of(const std::string& identity) {
  std::istringstream fields(identity);
  std::string space;
  pid_t pid = 0;
  std::string start;
  if (!(fields >> space >> pid >> start) || space != process_space()) return Liveness::kUnknown;
  // Where /proc hides other users' processes, a signal still finds them.
  if (::kill(pid, 0) != 0 && errno == EPERM) return Liveness::kUnknown;
  return start_of(pid) == start ? Liveness::kAlive : Liveness::kGone;
}

}  // namespace sextant
