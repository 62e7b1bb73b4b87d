#include "server/daemon/logout.h"

#include <re2/re2.h>

#include "common/os/shell.h"

namespace sextant {

bool is_killed_at_logout() {
  // A service or a job belongs to no login session.
  if (!environment_variable("XDG_SESSION_ID")) return false;
  // logind itself knows its built-in default too. In its files, the last setting counts.
  const Captured settings =
      capture_shell({.text = "busctl get-property org.freedesktop.login1 /org/freedesktop/login1 "
                             "org.freedesktop.login1.Manager KillUserProcesses || "
                             "cat /etc/systemd/logind.conf /etc/systemd/logind.conf.d/*.conf",
                     .timeout = Seconds(5)});
  re2::StringPiece rest(settings.output);
  std::string value;
  while (RE2::FindAndConsume(&rest, R"((?m)^\s*(?:b |KillUserProcesses\s*=\s*)(\w+))", &value))
    continue;
  return RE2::FullMatch(value, "(?i)true|yes|on|1");
}

}  // namespace sextant
