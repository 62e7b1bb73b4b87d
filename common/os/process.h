// Child processes, and whether a process still exists.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/os/system.h"

namespace sextant {

using Environment = std::map<std::string, std::string>;

[[nodiscard]] Environment current_environment();

struct Launch {
  /// The first is the program, which is looked up in $PATH unless it has a slash.
  std::vector<std::string> arguments;
  /// Nothing: this process's own.
  std::optional<Environment> environment;
  /// Our descriptors that become the child's 0, 1, 2 and so on. -1 gives it /dev/null.
  std::vector<int> descriptors = {-1, 1, 2};
};

/// How a process ended.
struct Exit {
  [[nodiscard]] static Exit of_wait_status(int wait_status);

  /// As a shell gives it: 128 and the number for a signal.
  int status = 0;
  /// 0 if it exited by itself.
  int signal = 0;

  /// Such as "exited with status 3" or "was killed by signal 9 (Killed)".
  [[nodiscard]] std::string describe() const;
};

/// A child in a session of its own, so that no terminal's signals reach it.
class Process {
 public:
  /// Throws std::system_error.
  explicit Process(const Launch& launch);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Kills it, unless it has ended or was detached.
  ~Process();

  [[nodiscard]] pid_t pid() const { return pid_; }
  void send(int signal) const;
  Exit wait();
  /// Nothing if it still runs after so long.
  [[nodiscard]] std::optional<Exit> wait_for(Seconds timeout);
  /// Lets it live on.
  void detach() { exit_ = Exit{}; }

 private:
  void reap(int options);

  pid_t pid_ = 0;
  std::optional<Exit> exit_;
};

/// Has this process killed when its parent ends, even if that was before the call.
void die_with_parent(pid_t parent);

/// Text that tells this process from every other, on any machine and at any time.
[[nodiscard]] std::string process_identity();

enum class Liveness : std::uint8_t { kAlive, kGone, kUnknown };

/// Unknown for a process of another machine or container.
[[nodiscard]] Liveness liveness_of(const std::string& identity);

/// A process that another thread is just starting holds copies of all descriptors. A file that was
/// written through one of them cannot be executed ("Text file busy") before this has returned.
void await_launches();

}  // namespace sextant
