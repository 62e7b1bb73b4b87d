// The sextant-shepherd processes under which commands run.
#pragma once

#include <deque>
#include <filesystem>
#include <memory>
#include <mutex>

#include "common/os/shell.h"

namespace sextant {

/// Throws std::system_error, with the cure, if it is not installed.
std::filesystem::path shepherd_program();

/// Keeps each shepherd for the next command, since starting one costs as much as a quick command
/// does. Safe to use from any thread.
class Shepherds {
 public:
  Shepherds();
  Shepherds(const Shepherds&) = delete;
  Shepherds& operator=(const Shepherds&) = delete;
  ~Shepherds();

  /// As run_shell().
  CommandEnd run(const ShellCommand& command, const Interrupt* interrupt = nullptr);

  void end_those_idle_for(Seconds timeout);

 private:
  class Shepherd;

  struct Idle {
    std::unique_ptr<Shepherd> shepherd;
    /// In steady_time().
    double since = 0.0;
  };

  std::unique_ptr<Shepherd> start_command(const ShellCommand& command);
  std::unique_ptr<Shepherd> take_idle();

  std::mutex mutex_;
  std::deque<Idle> idle_;  // The longest idle first. Guarded by mutex_.
};

}  // namespace sextant
