// The commands that start a campaign: run and submit.

#include <fmt/core.h>

#include <algorithm>

#include "base/shell.h"
#include "client/campaign_file/campaign_file.h"
#include "client/commands.h"
#include "client/control/following.h"
#include "client/control/local_worker.h"
#include "client/errors.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/page.h"
#include "proto/access.h"
#include "text/encoding.h"
#include "text/strings.h"

namespace sextant {
namespace {

struct StartArguments {
  std::string file;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
  int workers = 0;
  bool wait = false;
  bool dry_run = false;
};

v1::SubmitRequest submission_of(const StartArguments& arguments) {
  v1::SubmitRequest request;
  *request.mutable_spec() = read_campaign_file(arguments.file);
  request.set_on_change(arguments.on_change);
  return request;
}

v1::CampaignStatus hand_in(Connection& connection, const v1::SubmitRequest& request) {
  const v1::SubmitResponse response = connection.call(request);
  const v1::CampaignStatus& status = response.status();
  for (const std::string& note : response.notes())
    fmt::print(stderr, "note: {}\n", printable(note));
  if (status.state() != v1::CampaignStatus::STATE_RUNNING) {
    fmt::print(stderr, "{} has finished already; {}\n", status.name(),
               status.reason() == "budget" ? "a greater max_evaluations carries it on"
                                           : "--fresh starts it anew");
  } else if (!response.created()) {
    fmt::print(stderr, "{} goes on from {}\n", status.name(),
               counted(status.evaluations() + status.imported(), "stored result"));
  }
  return status;
}

int default_workers(const v1::SolverSpec& solver) {
  const auto cpus = static_cast<int>(usable_cpus().size());
  return solver.has_batch() ? std::min(cpus, static_cast<int>(solver.batch())) : cpus;
}

/// The same command, without the flags that are needed only once.
std::string resuming_command(const Common& common, const StartArguments& arguments) {
  std::vector<std::string> words = {"run", arguments.file};
  if (arguments.workers > 0)
    words.insert(words.end(), {"--workers", std::to_string(arguments.workers)});
  return common.command_line(words);
}

/// What has interrupted this program, such as a job's end, may have ended its coordinator too.
void pause_if_possible(Connection& connection, const std::string& name) {
  try {
    connection.call(about<v1::PauseRequest>(name));
  } catch (const std::runtime_error& error) {
    fmt::print(stderr, "note: the campaign is not marked as paused: {}\n", error.what());
  }
}

int run_campaign(const Common& common, const StartArguments& arguments) {
  if (!common.location.access.empty()) {
    throw std::invalid_argument("`run` needs the state folder itself; with --access, use `submit`");
  }
  v1::SubmitRequest request = submission_of(arguments);
  request.set_without_pool(true);
  const v1::CampaignSpec& spec = request.spec();
  if (spec.has_slurm()) {
    fmt::print(stderr, "note: `run` works on this machine; `submit` uses the [slurm] table\n");
  }

  const Interruption interruption;
  Connection connection(common.location, Need::kToCreate);
  std::optional<v1::CampaignStatus> status = hand_in(connection, request);
  {
    LocalWorker worker(common.location, spec.name(),
                       arguments.workers > 0 ? arguments.workers : default_workers(spec.solver()));
    status = follow(connection, *status, interruption, [&worker] { worker.keep_running(); });
    if (!status) pause_if_possible(connection, spec.name());
  }
  if (status) return show_outcome(connection, *status, common.json);

  fmt::print(stderr, "Interrupted. Every finished simulation is stored. To resume:\n  {}\n",
             resuming_command(common, arguments));
  if (common.json) print_result(status_json(fetch_campaign(connection, spec.name())));
  return kExitInterrupted;
}

int print_job_script(const Common& common, const v1::CampaignSpec& spec) {
  v1::RenderJobScriptRequest request;
  *request.mutable_spec() = spec;
  print_result(Connection(common.location, Need::kToLook).call(request).script());
  return kExitDone;
}

int submit_campaign(const Common& common, const StartArguments& arguments) {
  const v1::SubmitRequest request = submission_of(arguments);
  if (arguments.dry_run) return print_job_script(common, request.spec());

  const Interruption interruption;
  Connection connection(common.location, Need::kRunningCoordinator);
  if (connection.call(v1::GetInfoRequest()).is_private()) {
    fmt::print(stderr, "note: this coordinator ends with the `sextant run` that started it\n");
  }
  const v1::CampaignStatus submitted = hand_in(connection, request);
  if (!arguments.wait) {
    if (common.json) {
      print_result(status_json(fetch_campaign(connection, submitted)));
    } else if (submitted.state() == v1::CampaignStatus::STATE_RUNNING) {
      print_result(fmt::format("Submitted; follow it with: {}\n",
                               common.command_line({"watch", submitted.name()})));
    }
    return kExitDone;
  }
  if (const auto status = follow(connection, submitted, interruption)) {
    return show_outcome(connection, *status, common.json);
  }
  fmt::print(stderr, "The campaign goes on; `{}` would stop it.\n",
             common.command_line({"pause", submitted.name()}));
  return kExitInterrupted;
}

}  // namespace

void add_run_commands(Commands& commands) {
  const auto add_starting = [&](const CommandHelp& help, auto action) {
    const auto added = commands.add(help, action);
    added.command.add_option("FILE", added.arguments.file, "The campaign file")->required();
    add_on_change_flags(added.command, added.arguments.on_change);
    return added;
  };
  constexpr int kMaxWorkers = 10'000;
  const auto run = add_starting({"run", "Run", "Run a campaign on this machine, or resume it",
                                 "sextant run wing.toml --workers 4"},
                                run_campaign);
  run.command
      .add_option("--workers", run.arguments.workers,
                  "Simulations at a time [default: one for each CPU, up to `batch`]")
      ->type_name("N")
      ->check(CLI::Range(1, kMaxWorkers).description(""));

  const auto submit = add_starting({"submit", "Run", "Hand a campaign to the running coordinator",
                                    "sextant submit wing.toml --wait"},
                                   submit_campaign);
  submit.command.add_flag("--wait", submit.arguments.wait, "Follow it, and print its result");
  submit.command.add_flag("--dry-run", submit.arguments.dry_run,
                          "Only print the script of its SLURM jobs");
}

}  // namespace sextant
