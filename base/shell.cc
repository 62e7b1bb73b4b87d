#include "base/shell.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <limits>
#include <span>

namespace sextant {
namespace {

/// False if none of them has an event by the deadline, which is in steady_time().
bool poll_until(std::span<pollfd> events, double deadline) {
  constexpr double kLongestPoll = 3600.0;  // So that the milliseconds fit an int.
  while (true) {
    const double seconds = std::clamp(deadline - steady_time(), 0.0, kLongestPoll);
    const int ready =
        ::poll(events.data(), events.size(), static_cast<int>(std::ceil(seconds * 1e3)));
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) throw_errno("cannot wait for a command");
    if (steady_time() >= deadline) return false;
  }
}

}  // namespace

std::string CommandEnd::describe() const {
  if (cause == Cause::kTimeout) return "timed out";
  if (cause == Cause::kInterrupted) return "was interrupted";
  return exit.describe();
}

Interrupt::Interrupt() : event_(::eventfd(0, EFD_CLOEXEC)) {
  if (!event_.is_open()) throw_errno("cannot make an event");
}

void Interrupt::raise() const {
  ::eventfd_write(event_.number(), 1);
}

bool Interrupt::wait_for(Seconds patience) const {
  pollfd event{.fd = event_.number(), .events = POLLIN};
  return poll_until({&event, 1}, steady_time() + patience.count());
}

CommandEnd run_shell(const ShellCommand& command, const Interrupt* interrupt) {
  // The shepherd ends the command when our end closes, and its own end closes when it exits.
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw_errno("cannot make a socket pair");
  }
  const Descriptor ours(ends[0]);
  Descriptor theirs(ends[1]);
  const auto grace = std::chrono::duration_cast<std::chrono::milliseconds>(command.grace);
  Process shepherd({
      .arguments = {sibling_program("sextant-shepherd"), std::to_string(grace.count()),
                    command.text},
      .folder = command.folder,
      .environment = command.environment,
      .descriptors = {command.input, command.output, command.error, theirs.number(), command.held},
  });
  theirs.close();

  std::array<pollfd, 2> events = {
      {{.fd = ours.number(), .events = POLLIN},
       {.fd = interrupt != nullptr ? interrupt->descriptor() : -1, .events = POLLIN}}};
  const Seconds limit = command.timeout.value_or(Seconds(std::numeric_limits<double>::infinity()));
  CommandEnd end;
  if (!poll_until(events, steady_time() + limit.count())) {
    end.cause = CommandEnd::Cause::kTimeout;
  } else if (events[0].revents == 0) {
    end.cause = CommandEnd::Cause::kInterrupted;
  }
  ::shutdown(ours.number(), SHUT_WR);
  end.exit = shepherd.wait();
  return end;
}

Captured capture_shell(ShellCommand command, std::string_view input, const Interrupt* interrupt) {
  constexpr std::size_t kKeptBytes = 1 << 20;
  const Descriptor source = make_memory_file();
  const Descriptor output = make_memory_file();
  const Descriptor error = make_memory_file();
  write_all(source, input);
  ::lseek(source.number(), 0, SEEK_SET);
  command.input = source.number();
  command.output = output.number();
  command.error = error.number();
  return {.end = run_shell(command, interrupt),
          .output = read_tail(output, kKeptBytes),
          .error = read_tail(error, kKeptBytes)};
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./@%";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos) {
    return std::string(text);
  }
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

std::string shell_words(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) {
    if (!line.empty()) line += ' ';
    line += shell_word(word);
  }
  return line;
}

}  // namespace sextant
