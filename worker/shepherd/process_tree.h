// A command and all processes that descend from it.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <optional>

#include "common/os/shepherd_protocol.h"
#include "worker/shepherd/log_pipes.h"

namespace sextant::shepherd {

/// Blocks the signals that a ProcessTree watches for, and gives the descriptor that delivers them.
[[nodiscard]] int catch_signals();
/// Drops those that have come so far.
void forget_signals(int signals);

/// This process must be a subreaper, and have no other children.
class ProcessTree {
 public:
  ProcessTree(pid_t leader, int signals, LogPipes& logs)
      : leader_(leader), signals_(signals), logs_(logs) {}

  Event watch(int parent_socket, std::chrono::duration<double> timeout);
  /// After the command: lets what it has left, such as a filter of its output, finish printing.
  void let_drain();
  /// TERM, and KILL after the grace. Returns when no process is left.
  void end(std::chrono::duration<double> grace);

  /// As waitpid() gives it.
  [[nodiscard]] int leader_status() const { return leader_status_.value_or(0); }
  [[nodiscard]] std::chrono::duration<double> suspended() const { return suspended_; }

 private:
  /// False once no process is left.
  bool reap();
  /// Waits a moment for a child's end. False if nothing was printed meanwhile.
  bool await_change();

  pid_t leader_;
  int signals_;
  LogPipes& logs_;
  std::chrono::duration<double> suspended_{};
  std::optional<int> leader_status_;
};

}  // namespace sextant::shepherd
