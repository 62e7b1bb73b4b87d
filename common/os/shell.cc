#include "common/os/shell.h"

#include <fmt/format.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "common/os/shepherds.h"

namespace sextant {

std::string CommandEnd::describe() const {
  if (cause == Cause::kTimeout) return "timed out";
  if (cause == Cause::kInterrupted) return "was interrupted";
  if (cause == Cause::kShepherdSignalled) return "lost its shepherd to a signal";
  return exit.describe();
}

Interrupt::Interrupt() : event_(::eventfd(0, EFD_CLOEXEC)) {
  if (!event_.is_open()) throw_errno("cannot make an event");
}

void Interrupt::raise() const {
  ::eventfd_write(event_.number(), 1);
}

bool Interrupt::wait_for(Seconds timeout) const {
  pollfd event{.fd = event_.number(), .events = POLLIN};
  return poll_for({&event, 1}, timeout);
}

CommandEnd run_shell(const ShellCommand& command, const Interrupt* interrupt) {
  return Shepherds().run(command, interrupt);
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

std::string program_call(const std::vector<std::string>& words, const Environment& environment) {
  // Linux takes 128 KiB as one argument of sh. A site's functions have a few.
  constexpr std::size_t kMostBytes = 96 << 10;
  std::string call = "exec env";
  for (const auto& [name, value] : environment) {
    if (!name.starts_with("BASH_FUNC_")) continue;
    const std::string word = shell_word(fmt::format("{}={}", name, value));
    if (call.size() + word.size() < kMostBytes) call += " " + word;
  }
  return call + " " + shell_words(words);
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
