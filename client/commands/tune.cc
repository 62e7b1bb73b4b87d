// sextant tune: runs a cheap campaign under many settings, to find those for an expensive one.

#include <fmt/format.h>

#include <cstdint>
#include <optional>

#include "client/campaign_file/campaign_file.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/follow/follow.h"
#include "client/follow/local_worker.h"
#include "client/tuning/ranking_page.h"
#include "client/view/campaign.h"
#include "client/view/page.h"
#include "common/os/files.h"
#include "common/os/system.h"
#include "common/spec/limits.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

struct TuneArguments {
  std::string file;
  int workers = 0;
  std::optional<std::uint32_t> max_batch;
};

/// The campaign alone: on this machine, from its own start, and leaving nothing behind.
v1::SubmitRequest trial_submission(const v1::CampaignSpec& spec, const TuningTrial& trial) {
  v1::SubmitRequest request;
  request.set_on_change(v1::ON_CHANGE_START_FRESH);
  v1::CampaignSpec& alone = *request.mutable_spec() = spec;
  *alone.mutable_solver() = trial.solver;
  alone.clear_slurm();
  alone.clear_notify();
  alone.clear_start();
  alone.mutable_simulation()->set_keep(v1::SimulationSpec::KEEP_NONE);
  for (v1::CaseSpec& each : *alone.mutable_cases()) {
    each.clear_slurm();
    if (each.has_simulation()) each.mutable_simulation()->set_keep(v1::SimulationSpec::KEEP_NONE);
  }
  return request;
}

int tune(const CommonOptions& common, const TuneArguments& arguments) {
  const v1::CampaignSpec spec = read_campaign_file(arguments.file).spec;
  if (has_two_objectives(spec)) {
    throw std::invalid_argument(
        "`tune` ranks settings by one objective, and this campaign has two; tune a copy of the "
        "file that has one of them");
  }
  if (spec.has_start())
    fmt::print(stderr, "note: `tune` starts from the file's own values, without [start]\n");
  std::vector<TuningTrial> trials = trials_for(spec, arguments.max_batch);

  const Interruption interruption;
  const TemporaryFolder scratch;
  const Location location{.folder = scratch.path()};
  Connection connection(location, Need::kToCreate);
  LocalWorker worker(
      location, spec.name(),
      arguments.workers > 0 ? arguments.workers : static_cast<int>(usable_cpus().size()));
  for (std::size_t i = 0; i < trials.size(); ++i) {
    fmt::print(stderr, "trial {} of {}: {}\n", i + 1, trials.size(),
               settings_in_words(trials[i].solver));
    const std::optional<v1::CampaignStatus> end =
        follow(connection, connection.call(trial_submission(spec, trials[i])).status(),
               interruption, [&worker] { worker.keep_running(); });
    if (!end) return kExitInterrupted;
    if (!end->has_best()) {
      fmt::print(stderr, "No simulation has succeeded: {}\n`sextant check` shows one in full.\n",
                 printable(end->explanation()));
      return kExitNoFeasiblePoint;
    }
    trials[i].evaluations =
        fetch_evaluations(connection, about<v1::ListEvaluationsRequest>(spec.name()));
  }

  rank_trials(spec, trials);
  if (!trials.front().effort) {
    fmt::print(stderr,
               "No trial found a feasible design; `sextant run` shows what stands in the way.\n");
    return kExitNoFeasiblePoint;
  }
  print_result(common.json ? tuning_json(trials) : tuning_toml(trials));
  return kExitDone;
}

}  // namespace

void add_tune_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "tune",
       .group = "Run",
       .description = "Try [solver] settings on a cheap campaign, and print the fastest",
       .example = "sextant tune coarse.toml --max-batch 8"},
      tune);
  command.add_option("FILE", arguments.file, "A campaign file with a cheap simulation")->required();
  command
      .add_option("--max-batch", arguments.max_batch,
                  "The largest batch to try [default: `batch`, else 2 x variables + 1]")
      ->type_name("N")
      ->check(CLI::Range(1, kMaxBatch).description(""));
  command
      .add_option("--workers", arguments.workers,
                  "Simulations at a time [default: one for each CPU]")
      ->type_name("N")
      ->check(CLI::Range(1, kMaxBatch).description(""));
}

}  // namespace sextant
