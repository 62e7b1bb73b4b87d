#include "server/pool/job_script.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/os/shell.h"
#include "common/spec/fields.h"
#include "common/text/duration.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/pool/slurm_commands.h"

namespace sextant {
namespace {

/// A worker that finds no coordinator for so long at its start has the wrong address.
constexpr double kConnectSeconds = 30.0;

struct Directive {
  std::string option;
  std::string value;
  /// The environment variable that would override it.
  std::string variable;
};

std::vector<Directive> requested_resources(const v1::SlurmSpec& table) {
  const v1::SlurmSpec slurm = with_defaults(table);
  std::vector<Directive> directives;
  const auto add_if = [&](bool given, Directive directive) {
    if (given) directives.push_back(std::move(directive));
  };
  const auto minutes = static_cast<std::int64_t>(std::ceil(slurm.time_seconds() / 60));
  add_if(slurm.has_time_seconds(),
         {"time", fmt::format("{}:{:02}:00", minutes / 60, minutes % 60), "SBATCH_TIMELIMIT"});
  add_if(!slurm.partition().empty(), {"partition", slurm.partition(), "SBATCH_PARTITION"});
  add_if(!slurm.account().empty(), {"account", slurm.account(), "SBATCH_ACCOUNT"});
  directives.push_back({"nodes", std::to_string(slurm.nodes())});
  // As tasks, so that a bare srun or mpirun uses them all.
  add_if(slurm.has_cpus(), {"ntasks-per-node", std::to_string(slurm.cpus())});
  add_if(!slurm.has_cpus() && slurm.slots() > 1, {"mincpus", std::to_string(slurm.slots())});
  add_if(slurm.gpus() > 0, {"gres", fmt::format("gpu:{}", slurm.gpus()), "SBATCH_GRES"});
  add_if(!slurm.memory().empty(), {"mem", slurm.memory(), "SBATCH_MEM_PER_NODE"});
  return directives;
}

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

/// "--comment=a b" is one option, and "-A aero" is as sbatch would read it.
std::string user_directive(const std::string& option) {
  std::string name;
  std::string value;
  if (!RE2::FullMatch(option, R"((--[\w-]+)=([^"'].*))", &name, &value)) return option;
  return fmt::format("{}={}", name, directive_word(value));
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

std::string worker_command(const v1::CampaignSpec& spec, const std::string& pool_name,
                           const ServerConfig& config) {
  const v1::SlurmSpec slurm = with_defaults(spec.slurm());
  const double idle = slurm.idle_timeout_seconds();
  std::string command = shell_words({
      sibling_program("sextant-worker"),
      "--dir=" + config.folder.string(),
      "--campaign=" + spec.name(),
      "--pool=" + pool_name,
      fmt::format("--slots={}", slurm.slots()),
      fmt::format("--idle-timeout={:.0f}s", std::ceil(idle)),
      fmt::format("--connect-timeout={:.0f}s", std::ceil(std::min(idle, kConnectSeconds))),
  });
  if (slurm.has_time_seconds()) {
    command += fmt::format(" --time-limit={:.0f}s", std::ceil(slurm.time_seconds()));
  }
  if (!slurm.run_dir().empty()) command += " --run-dir=" + word_with_variables(slurm.run_dir());
  return command;
}

bool is_this_machine(const std::string& address) {
  const auto short_name = [](const std::string& name) { return name.substr(0, name.find('.')); };
  return address.starts_with("127.") || address == "::1" || address == "localhost" ||
         short_name(address) == short_name(host_name());
}

void refuse_unless(bool holds, const std::string& message) {
  if (!holds) throw Refusal(Refusal::Kind::kInvalid, message);
}

}  // namespace

std::string job_script(const v1::CampaignSpec& spec, const std::string& pool_name,
                       const ServerConfig& config) {
  const v1::SlurmSpec& slurm = spec.slurm();
  std::string script = "#!/bin/bash\n";
  const auto add = [&](const std::string& option, const std::string& value) {
    script += fmt::format("#SBATCH --{}={}\n", option, directive_word(value));
  };
  for (const Directive& directive : requested_resources(slurm)) {
    add(directive.option, directive.value);
  }
  for (const std::string& option : slurm.options()) {
    script += fmt::format("#SBATCH {}\n", user_directive(option));
  }
  // The last of an option counts, and the pool relies on these.
  std::string folder_pattern = config.folder.string();
  RE2::GlobalReplace(&folder_pattern, "%", "%%");
  add("job-name", pool_name);
  add("output", job_log({.folder = folder_pattern}, "%j"));
  add("chdir", config.folder);
  script += "#SBATCH --no-requeue\n\n";
  if (!spec.source().folder().empty()) {
    script += fmt::format("cd {} 2>/dev/null\n", shell_word(spec.source().folder()));
  }
  if (!trim(slurm.setup()).empty()) {
    script += fmt::format(
        "{{ :\n{}\n}} || {{ echo \"the [slurm] setup ended with status $?\" >&2; exit 1; }}\n\n",
        slurm.setup());
  }
  return script + fmt::format("exec {}\n", worker_command(spec, pool_name, config));
}

Environment sbatch_environment(const v1::SlurmSpec& slurm) {
  Environment environment = slurm::clean_environment();
  for (const char* variable : {"SBATCH_JOB_NAME", "SBATCH_OUTPUT", "SBATCH_ERROR", "SBATCH_REQUEUE",
                               "SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_CLUSTERS"}) {
    environment.erase(variable);
  }
  for (const Directive& directive : requested_resources(slurm)) {
    environment.erase(directive.variable);
  }
  return environment;
}

std::filesystem::path job_log(const ServerConfig& config, const std::string& job_id) {
  return config.logs_folder() / fmt::format("job-{}.log", job_id);
}

void check_pool_request(const v1::CampaignSpec& spec) {
  const v1::SlurmSpec& slurm = spec.slurm();
  const v1::SimulationSpec& simulation = spec.simulation();
  refuse_unless(
      !slurm.has_time_seconds() || simulation.restartable() ||
          simulation.timeout_seconds() <= slurm.time_seconds(),
      fmt::format("slurm.time: a simulation may take {} (its timeout), and a job has only {}; "
                  "raise `time`, lower `timeout`, or set `restartable = true`",
                  format_duration(simulation.timeout_seconds()),
                  format_duration(slurm.time_seconds())));
  const std::int64_t slots = with_defaults(slurm).slots();
  refuse_unless(!slurm.has_cpus() || slurm.cpus() >= slots,
                "slurm.cpus: each slot needs a CPU of its own; raise `cpus` or lower `slots`");
  refuse_unless(slurm.gpus() == 0 || slurm.gpus() >= slots,
                "slurm.gpus: each slot needs a GPU of its own; raise `gpus` or lower `slots`");
  refuse_unless(!slurm.has_deadline_unix_seconds() ||
                    static_cast<double>(slurm.deadline_unix_seconds()) > unix_time(),
                "slurm.deadline: it has passed; give a later one, or none");
  for (const std::string& option : slurm.options()) {
    refuse_unless(
        !RE2::PartialMatch(option,
                           R"(^(?:-[aMW]|--(?:array|clusters?|wait|wrap|test-only)(?:[= ]|$)))"),
        fmt::format(
            "slurm.options: with {} the coordinator could not follow its jobs; leave it out",
            in_quotes(option)));
  }
}

void check_cluster(const v1::SlurmSpec& slurm, const ServerConfig& config) {
  const auto answer = slurm::node_addresses(slurm.partition());
  if (const auto* failure = std::get_if<slurm::Failure>(&answer)) {
    // A controller that is only away is the pool's to wait for.
    refuse_unless(failure->kind != slurm::Failure::Kind::kNotInstalled,
                  failure->message +
                      "; start sextantd where SLURM's commands work, or use "
                      "`sextant run`, which ignores the [slurm] table");
    return;
  }
  if (!config.on_loopback) return;
  for (const std::string& address : std::get<std::vector<std::string>>(answer)) {
    refuse_unless(is_this_machine(address),
                  fmt::format("the coordinator listens on loopback, where SLURM's node {} cannot "
                              "reach it; start it as `sextantd --listen 0.0.0.0`",
                              address));
  }
}

}  // namespace sextant
