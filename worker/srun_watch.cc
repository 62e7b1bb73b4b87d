#include "worker/srun_watch.h"

#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>

#include "common/os/shell.h"
#include "common/text/strings.h"

namespace sextant {

SrunWatch::SrunWatch() : events_(::inotify_init1(IN_CLOEXEC | IN_NONBLOCK)) {
  const std::string folders = environment_variable("PATH").value_or("") + ":/usr/bin";
  for (const std::string_view folder : split(folders, ':')) {
    const std::filesystem::path program = std::filesystem::path(folder) / "srun";
    // Linux opens a program in order to run it.
    if (::access(program.c_str(), X_OK) == 0 &&
        ::inotify_add_watch(events_.number(), program.c_str(), IN_OPEN) < 0)
      return;
  }
  // Not every file system reports that.
  run_shell({.text = "srun --version", .timeout = Seconds(15)});
  works_ = has_event();
  std::array<char, 4096> ignored{};
  while (::read(events_.number(), ignored.data(), ignored.size()) > 0) continue;
}

bool SrunWatch::may_have_run() const {
  return !works_ || has_event();
}

bool SrunWatch::has_event() const {
  pollfd event{.fd = events_.number(), .events = POLLIN};
  return poll_for({&event, 1}, Seconds(0));
}

}  // namespace sextant
