// What sextant-shepherd and its parent say to each other: a Request, and later its Response.
// When the parent's end of the socket closes, the shepherd ends the command and exits.
#pragma once

#include <sched.h>
#include <sys/socket.h>

#include <array>
#include <chrono>
#include <cstdint>

namespace sextant::shepherd {

/// The shepherd's end of a SOCK_SEQPACKET socket.
inline constexpr int kParentSocket = 3;

struct Request {
  /// It may be infinite.
  std::chrono::duration<double> timeout{};
  std::chrono::duration<double> grace{};
  cpu_set_t cpus{};
};

/// The descriptors that travel with a request.
struct Files {
  /// The command's stdin, stdout and stderr.
  std::array<int, 3> streams{};
  /// Stays open until the command's last process is gone.
  int held = -1;
  /// Holds the folder, the command, and each NAME=VALUE of its environment, each ended by a zero.
  int words = -1;
};

/// What has ended the watch over a command.
enum class Event : std::uint8_t { kCommandEnded, kTimeIsUp, kSignal, kParentGone };

struct Response {
  /// The errno of a command that could not be started.
  int error = 0;
  /// As waitpid() gives it.
  int status = 0;
  Event event = Event::kCommandEnded;
  std::chrono::duration<double> suspended{};
  /// The errno of a write to the command's stdout or stderr.
  int log_error = 0;
};

/// A request with room for its files, as sendmsg() and recvmsg() take it.
struct SocketMessage {
  SocketMessage() = default;
  SocketMessage(const SocketMessage&) = delete;
  SocketMessage& operator=(const SocketMessage&) = delete;

  Request request;
  iovec body{.iov_base = &request, .iov_len = sizeof request};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(Files))> control{};
  msghdr message{.msg_iov = &body,
                 .msg_iovlen = 1,
                 .msg_control = control.data(),
                 .msg_controllen = control.size()};
};

}  // namespace sextant::shepherd
