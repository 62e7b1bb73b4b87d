#include "server/slurm/job_script.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>

#include "common/os/shell.h"
#include "common/spec/fields.h"
#include "common/text/strings.h"
#include "server/slurm/options.h"

namespace sextant::slurm {
namespace {

/// A worker that does not reach a running coordinator for so long has the wrong address.
constexpr double kConnectSeconds = 30.0;

/// A coordinator that was not started from bash has no function `module` to hand on. And sh, which
/// runs a simulation's command, drops it, so a script of bash below that finds it through BASH_ENV.
constexpr std::string_view kModules = R"sh(if ! type module &>/dev/null; then
  for file in "$MODULESHOME/init/bash" /etc/profile.d/{*lmod,modules}.sh; do
    [ -r "$file" ] && . "$file" && break
  done
fi
[ -r "$MODULESHOME/init/bash" ] && export BASH_ENV=${BASH_ENV:-$MODULESHOME/init/bash}
)sh";

/// sbatch splits a directive at spaces, cuts it at #, and knows quotes and backslashes.
std::string directive_word(const std::string& value) {
  if (value.find_first_of(" \t#'\"\\") == std::string::npos) return value;
  std::string word = "\"";
  for (const char letter : value) {
    if (letter == '"' || letter == '\\') word += '\\';
    word += letter;
  }
  return word + '"';
}

std::string directive_of(const Option& option) {
  std::string line = "#SBATCH";
  for (const std::string& word : option) {
    const std::size_t value = word.starts_with("--") ? word.find('=') + 1 : 0;
    line += " " + word.substr(0, value) + directive_word(word.substr(value));
  }
  return line + "\n";
}

/// A shell word in which only $NAME and ${NAME} are expanded. One that is unset ends the job.
std::string word_with_variables(const std::string& text) {
  re2::StringPiece rest(text);
  std::string word;
  std::string plain;
  std::string bare;
  std::string braced;
  while (RE2::Consume(&rest, R"((.*?)\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\}))", &plain, &bare,
                      &braced)) {
    word += fmt::format(R"({}"${{{}{}:?}}")", plain.empty() ? "" : shell_word(plain), bare, braced);
  }
  return rest.empty() ? word : word + shell_word({rest.data(), rest.size()});
}

std::string worker_command(const JobRequest& request) {
  const v1::SlurmSpec slurm = with_defaults(request.resources);
  const double idle = slurm.idle_timeout_seconds();
  std::string command = shell_words({
      sibling_program("sextant-worker"),
      "--dir=" + request.pool.state_folder.string(),
      "--campaign=" + request.campaign,
      "--pool=" + request.pool.name,
      fmt::format("--slots={}", slurm.slots()),
      fmt::format("--idle-timeout={:.0f}s", std::ceil(idle)),
      fmt::format("--connect-timeout={:.0f}s", std::ceil(std::min(idle, kConnectSeconds))),
  });
  if (!request.type.empty()) command += " --job-type=" + shell_word(request.type);
  if (slurm.has_time_seconds())
    command += fmt::format(" --time-limit={:.0f}s", std::ceil(slurm.time_seconds()));
  if (const auto warning = job_warning(slurm))
    command += fmt::format(" --job-warning={:.0f}s", std::max(1.0, warning->count()));
  if (!slurm.run_dir().empty()) command += " --run-dir=" + word_with_variables(slurm.run_dir());
  return command;
}

}  // namespace

std::string job_script(const JobRequest& request) {
  std::string script = "#!/bin/bash\n";
  if (!request.pool.cluster.empty()) script += directive_of({"--clusters=" + request.pool.cluster});
  for (const Option& option : options_for(request)) script += directive_of(option);
  script += fmt::format("\n{}", kModules);
  if (!request.campaign_folder.empty())
    script += fmt::format("cd {} 2>/dev/null\n", shell_word(request.campaign_folder));
  if (!trim(request.resources.setup()).empty()) {
    script += fmt::format(
        "{{ :\n{}\n}} || {{ echo \"the [slurm] setup ended with status $?\" >&2; exit 1; }}\n",
        request.resources.setup());
  }
  return script +
         fmt::format("echo {} >&2\n\nexec {}\n", shell_word(kSetupHasRun), worker_command(request));
}

}  // namespace sextant::slurm
