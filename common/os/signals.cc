#include "common/os/signals.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <utility>

namespace sextant {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  return signals;
}

void relay_signals(const Descriptor& parent_socket, const std::function<void(int)>& handler) {
  const sigset_t signals = stop_signals();
  const Descriptor source(::signalfd(-1, &signals, SFD_CLOEXEC));
  std::array<pollfd, 2> events = {{{.fd = source.number(), .events = POLLIN},
                                   {.fd = parent_socket.number(), .events = POLLIN}}};
  while (TEMP_FAILURE_RETRY(::poll(events.data(), events.size(), -1)) > 0 &&
         events[1].revents == 0) {
    signalfd_siginfo signal{};
    if (::read(source.number(), &signal, sizeof signal) == sizeof signal) {
      handler(static_cast<int>(signal.ssi_signo));
    }
  }
}

}  // namespace

void hold_stop_signals() {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

std::string_view name_of_stop_signal(int signal) {
  return signal == SIGINT ? "SIGINT" : signal == SIGHUP ? "SIGHUP" : "SIGTERM";
}

StopSignals::StopSignals(std::function<void(int)> handler)
    : stop_pipe_(make_pipe()),
      thread_(relay_signals, std::cref(stop_pipe_.reader), std::move(handler)) {}

StopSignals::~StopSignals() {
  stop_pipe_.writer.close();
  thread_.join();
}

}  // namespace sextant
