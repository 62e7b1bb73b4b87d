// Runs commands so that none of their processes is left behind, however this one ends.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/os/files.h"
#include "common/os/process.h"

namespace sextant {

/// Between TERM and KILL. Enough for a solver to write a restart file, and for mpirun to end ranks.
inline constexpr Seconds kDefaultGrace{5.0};

struct ShellCommand {
  /// For `sh -c`.
  std::string text;
  /// Empty: this process's own.
  std::filesystem::path folder;
  Environment environment = current_environment();
  /// To which it is confined. Empty: this process's own.
  std::vector<int> cpus;
  /// Descriptors for its stdin, stdout and stderr. -1 gives it /dev/null.
  int input = -1;
  int output = -1;
  int error = -1;
  /// Is handed over when it starts, and closed, with its lock, when its last process is gone.
  Descriptor* held = nullptr;
  /// It holds even while this process hangs. Time for which the command is suspended does not
  /// count.
  std::optional<Seconds> timeout;
  Seconds grace = kDefaultGrace;
};

struct CommandEnd {
  enum class Cause : std::uint8_t { kByItself, kTimeout, kInterrupted, kShepherdSignalled };

  Cause cause = Cause::kByItself;
  Exit exit;
  /// How long it stood still together with its shepherd, as in a job that was suspended.
  Seconds suspended{};
  /// The errno with which a part of what it printed was lost, or 0.
  int log_error = 0;

  [[nodiscard]] bool succeeded() const { return cause == Cause::kByItself && exit.status == 0; }
  /// Such as "exited with status 3" or "timed out".
  [[nodiscard]] std::string describe() const;
};

/// Lets one thread end a command that another runs. Once raised, it stays so.
class Interrupt {
 public:
  Interrupt();
  void raise() const;
  /// Whether it is raised, now or within so long.
  [[nodiscard]] bool wait_for(Seconds timeout) const;
  [[nodiscard]] int descriptor() const { return event_.number(); }

 private:
  Descriptor event_;
};

/// Returns when the command and all that it started have ended. Processes that outlive the command
/// are ended too, once they have stopped printing. Throws std::system_error if it cannot be
/// started.
CommandEnd run_shell(const ShellCommand& command, const Interrupt* interrupt = nullptr);

struct Captured {
  CommandEnd end;
  std::string output;
  std::string error;
};

/// For commands that print little: the last MiB of each stream is kept.
[[nodiscard]] Captured capture_shell(ShellCommand command, std::string_view input = {},
                                     const Interrupt* interrupt = nullptr);

/// For ShellCommand::text: runs a program with all of the environment. sh alone may drop variables
/// whose names it could not use, such as those in which bash exports its function `module`.
[[nodiscard]] std::string program_call(const std::vector<std::string>& words,
                                       const Environment& environment);

/// One word that sh reads as exactly this text.
[[nodiscard]] std::string shell_word(std::string_view text);
[[nodiscard]] std::string shell_words(const std::vector<std::string>& words);

}  // namespace sextant
