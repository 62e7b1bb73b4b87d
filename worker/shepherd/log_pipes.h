// Carries what a command prints to its log files.
//
// If the files themselves were its stdout and stderr, a script's `> /dev/stderr` would open the log
// anew and empty it, and the earlier lines would be lost.
#pragma once

#include <poll.h>

#include <array>
#include <cstddef>

#include "common/os/shepherd_protocol.h"

namespace sextant::shepherd {

class LogPipes {
 public:
  explicit LogPipes(const Files& files);
  LogPipes(const LogPipes&) = delete;
  LogPipes& operator=(const LogPipes&) = delete;
  ~LogPipes();

  /// What the command is to get as its stdin, stdout and stderr.
  [[nodiscard]] const std::array<int, 3>& streams() const { return streams_; }
  /// Once the command has them.
  void close_writing_ends();

  /// To wait for more.
  [[nodiscard]] pollfd event(std::size_t pipe) const {
    return {.fd = pipes_[pipe].reader, .events = POLLIN};
  }
  /// Copies some of what is there, and does not wait. False if there was nothing.
  bool copy();
  /// For when the command's processes are gone.
  void copy_rest();

  /// The errno of a write that has failed, or 0.
  [[nodiscard]] int error() const { return error_; }

 private:
  struct Pipe {
    int reader = -1;
    int writer = -1;
    int file = -1;
  };

  bool copy_from(Pipe& pipe);

  std::array<int, 3> streams_;
  std::array<Pipe, 2> pipes_;
  int error_ = 0;
};

}  // namespace sextant::shepherd
