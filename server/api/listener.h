// Accepts the connections that gRPC then serves.
//
// gRPC 1.51 would stop accepting for good, and without a word, the first time that the process is
// out of file descriptors.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "common/os/shell.h"

namespace sextant {

/// How many workers the limit on open files leaves room for, beside clients and the coordinator's
/// files.
[[nodiscard]] std::size_t most_workers();
/// What the log and a worker are told when there are more.
[[nodiscard]] std::string too_many_connections();

class Listener {
 public:
  /// Takes over a connection, which does not block. It is also told the socket that has accepted
  /// it.
  using TakeConnection = std::function<void(int listening, int connection)>;

  /// Port 0 is any. Throws std::runtime_error if it cannot listen there.
  Listener(const std::string& host, int port);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { stop(); }

  void start(TakeConnection take);
  void stop();

  [[nodiscard]] int port() const { return port_; }

 private:
  void bind_to(const std::string& host);
  void accept_all(const TakeConnection& take);
  void warn_of_limit();

  int port_;
  std::vector<Descriptor> sockets_;
  Interrupt stopping_;
  /// In steady_time().
  double next_warning_ = 0.0;
  std::thread thread_;
};

}  // namespace sextant
