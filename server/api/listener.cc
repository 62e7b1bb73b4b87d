#include "server/api/listener.h"

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <stdexcept>

#include "common/os/log.h"

namespace sextant {
namespace {

int open_file_limit() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_NOFILE, &limit) == 0
             ? static_cast<int>(std::min<rlim_t>(limit.rlim_cur, INT_MAX))
             : INT_MAX;
}

/// For the store, the logs, and commands such as sbatch.
int reserved_descriptors() {
  constexpr int kAmple = 128;
  return std::min(kAmple, open_file_limit() / 4);
}

void set_option(const Descriptor& socket, int level, int option, int value) {
  ::setsockopt(socket.number(), level, option, &value, sizeof value);
}

int port_of(const Descriptor& socket) {
  sockaddr_in6 address{};  // The port has the same place in the shorter address of IPv4.
  socklen_t size = sizeof address;
  ::getsockname(socket.number(), reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

}  // namespace

std::size_t most_workers() {
  // As many again are left to clients, and to workers that have yet to hear that there is no room.
  return static_cast<std::size_t>(std::max(1, open_file_limit() - 3 * reserved_descriptors()));
}

std::string too_many_connections() {
  return fmt::format(
      "the coordinator may have only {} files open, which allows {} workers; raise its `ulimit "
      "-n`, or use fewer workers with more slots",
      open_file_limit(), most_workers());
}

Listener::Listener(const std::string& host, int port) : port_(port) {
  // Where the machine has IPv6, that socket takes both kinds of connection.
  if (host == "0.0.0.0") bind_to("::");
  if (sockets_.empty()) bind_to(host);
  if (sockets_.empty()) {
    throw std::runtime_error(fmt::format(
        "cannot listen on {}:{}; the port may be taken, or the address not this machine's", host,
        port));
  }
}

void Listener::bind_to(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (::getaddrinfo(host.c_str(), "0", &hints, &found) != 0) return;
  for (const addrinfo* one = found; one != nullptr; one = one->ai_next) {
    Descriptor socket(::socket(one->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    // So that a coordinator which starts again gets its port back at once.
    set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1);
    if (one->ai_family == AF_INET6) set_option(socket, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    reinterpret_cast<sockaddr_in*>(one->ai_addr)->sin_port =
        htons(static_cast<std::uint16_t>(port_));
    if (::bind(socket.number(), one->ai_addr, one->ai_addrlen) != 0 ||
        ::listen(socket.number(), SOMAXCONN) != 0)
      continue;
    port_ = port_of(socket);
    sockets_.push_back(std::move(socket));
  }
  ::freeaddrinfo(found);
}

void Listener::start(TakeConnection take) {
  thread_ = std::thread([this, take = std::move(take)] { accept_all(take); });
}

void Listener::stop() {
  stopping_.raise();
  if (thread_.joinable()) thread_.join();
  sockets_.clear();
}

void Listener::accept_all(const TakeConnection& take) {
  std::vector<pollfd> events = {{.fd = stopping_.descriptor(), .events = POLLIN}};
  for (const Descriptor& socket : sockets_)
    events.push_back({.fd = socket.number(), .events = POLLIN});
  while (!stopping_.wait_for(Seconds(0))) {
    if (::poll(events.data(), events.size(), -1) <= 0) continue;
    for (const Descriptor& socket : sockets_) {
      const int connection =
          ::accept4(socket.number(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
      if (connection < 0 &&
          (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS)) {
        warn_of_limit();
        std::ignore = stopping_.wait_for(
            Seconds(0.1));  // The connection is still there, so poll() would not wait.
      } else if (connection >= open_file_limit() - reserved_descriptors()) {
        // A new descriptor is the lowest that is free, so all below it are taken.
        ::close(connection);
        warn_of_limit();
      } else if (connection >= 0) {
        const int on = 1;
        ::setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        take(socket.number(), connection);
      }
    }
  }
}

void Listener::warn_of_limit() {
  constexpr double kSecondsBetweenWarnings = 60.0;
  if (steady_time() < next_warning_) return;
  next_warning_ = steady_time() + kSecondsBetweenWarnings;
  logging::warning("connections are turned away: {}", too_many_connections());
}

}  // namespace sextant
