// sextant run: runs a campaign on this machine, with a coordinator and a worker of its own.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/commands/submission.h"
#include "client/connection/errors.h"
#include "client/follow/follow.h"
#include "client/follow/local_worker.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/page.h"
#include "common/os/system.h"

namespace sextant {
namespace {

struct RunArguments {
  std::string file;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
  int workers = 0;
};

int default_workers(const v1::CampaignSpec& spec) {
  const std::size_t cpus = usable_cpus().size();
  const std::size_t tasks = std::size_t{spec.solver().batch()} * std::max(1, spec.cases_size());
  return static_cast<int>(spec.solver().has_batch() ? std::min(cpus, tasks) : cpus);
}

/// The same command, without the flags that are needed only once.
std::string resuming_command(const CommonOptions& common, const RunArguments& arguments) {
  std::vector<std::string> words = {"run", arguments.file};
  if (arguments.workers > 0)
    words.insert(words.end(), {"--workers", std::to_string(arguments.workers)});
  return common.command_line(words);
}

int run_campaign(const CommonOptions& common, const RunArguments& arguments) {
  if (!common.location.access.empty()) {
    throw std::invalid_argument("`run` needs the state folder itself; with --access, use `submit`");
  }
  v1::SubmitRequest request = read_submission(arguments.file, arguments.on_change);
  request.set_without_pool(true);
  const v1::CampaignSpec& spec = request.spec();
  if (spec.has_slurm()) {
    fmt::print(stderr, "note: `run` works on this machine; `submit` uses the [slurm] table\n");
  }

  const Interruption interruption;
  Connection connection(common.location, Need::kToCreate);
  std::optional<v1::CampaignStatus> status = send_submission(connection, request);
  {
    LocalWorker worker(common.location, spec.name(),
                       arguments.workers > 0 ? arguments.workers : default_workers(spec));
    status = follow(connection, *status, interruption, [&worker] { worker.keep_running(); });
    if (!status) pause_if_possible(connection, spec.name());
  }
  if (status) return show_outcome(connection, *status, common.json);

  fmt::print(stderr, "Interrupted. Every finished simulation is stored. To resume:\n  {}\n",
             resuming_command(common, arguments));
  if (common.json) print_result(status_json(fetch_campaign(connection, spec.name())));
  return kExitInterrupted;
}

}  // namespace

void add_run_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "run",
                    .group = "Run",
                    .description = "Run a campaign on this machine, or go on with one",
                    .example = "sextant run wing.toml --workers 4"},
                   run_campaign);
  add_file_argument(command, arguments.file);
  add_on_change_flags(command, arguments.on_change);
  add_workers_option(
      command, arguments.workers,
      "Simulations at a time [default: one for each CPU, up to the tasks of a round]");
}

}  // namespace sextant
