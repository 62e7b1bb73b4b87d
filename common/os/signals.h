// Turns the signals that ask a program to end into an ordinary call.
#pragma once

#include <functional>
#include <string_view>
#include <thread>

#include "common/os/files.h"

namespace sextant {

/// Blocks INT, TERM and HUP, and ignores PIPE. Call it before any other thread exists.
/// HUP stays ignored under nohup.
void hold_stop_signals();

/// Such as "SIGTERM".
[[nodiscard]] std::string_view name_of_stop_signal(int signal);

/// While it lives, calls the handler on its own thread for each signal that was held.
class StopSignals {
 public:
  explicit StopSignals(std::function<void(int)> handler);
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

 private:
  Pipe stop_pipe_;
  std::thread thread_;
};

}  // namespace sextant
