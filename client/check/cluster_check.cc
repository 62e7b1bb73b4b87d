#include "client/check/cluster_check.h"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <optional>
#include <thread>
#include <utility>

#include "client/connection/errors.h"
#include "client/view/wait.h"
#include "common/access/launch.h"
#include "common/spec/job_types.h"
#include "common/state_folder/paths.h"

namespace sextant {
namespace {

constexpr Seconds kTimeBetweenLooks{0.2};

/// With all that shapes a job and a simulation as it is.
v1::CampaignSpec trial_of(v1::CampaignSpec spec) {
  spec.set_name("check-" + random_hex(4));
  spec.clear_start();
  spec.clear_notify();
  spec.clear_solver();
  spec.mutable_solver()->set_batch(1);
  spec.mutable_solver()->set_max_evaluations(1);
  spec.mutable_simulation()->set_retries(0);
  spec.mutable_simulation()->set_max_attempts(1);
  for (v1::CaseSpec& each : *spec.mutable_cases()) {
    if (!each.has_simulation()) continue;
    each.mutable_simulation()->set_retries(0);
    each.mutable_simulation()->set_max_attempts(1);
  }
  spec.mutable_slurm()->set_max_jobs(job_types_of(spec).size());
  spec.mutable_slurm()->set_max_failed_jobs(1);
  spec.mutable_slurm()->clear_max_node_hours();
  return spec;
}

class TrialJob {
 public:
  TrialJob(Connection& connection, const v1::CampaignSpec& trial,
           const ClusterCheckOptions& options)
      : connection_(connection), name_(trial.name()), options_(options) {
    v1::SubmitRequest request;
    *request.mutable_spec() = trial;
    connection_.call(request);
  }

  ClusterCheck follow() {
    while (check_.failure.empty() && check_.passed != v1::PoolStatus::STEP_RAN_SIMULATION) {
      check_.was_interrupted = options_.is_interrupted();
      if (check_.was_interrupted) break;
      std::this_thread::sleep_for(kTimeBetweenLooks);
      const v1::CampaignStatus status = connection_.call(about<v1::GetStatusRequest>(name_));
      look_at_job(status);
      look_at_worker();
      look_at_simulation(status);
    }
    return check_;
  }

  /// The campaign can go only once SLURM has confirmed that its job has ended.
  void remove() {
    constexpr double kLongestWait = 60.0;
    connection_.call(about<v1::CancelRequest>(name_));
    for (const double began = steady_time(); steady_time() - began < kLongestWait;
         std::this_thread::sleep_for(kTimeBetweenLooks)) {
      try {
        connection_.call(about<v1::DeleteRequest>(name_));
        return;
      } catch (const std::invalid_argument&) {
        if (options_.is_interrupted() && !check_.was_interrupted) break;
      }
    }
    say(fmt::format(
        "SLURM has not confirmed the job's end, so the trial campaign {} is left; see `squeue`",
        name_));
  }

 private:
  void look_at_job(const v1::CampaignStatus& status) {
    const v1::PoolStatus pool = connection_.call(about<v1::GetPoolRequest>(name_));
    if (!pool.jobs().empty()) {
      check_.job = *pool.jobs().rbegin();
      pass(v1::PoolStatus::STEP_ACCEPTED, fmt::format("Job {} is accepted.", check_.job.id()));
    }
    const v1::Wait& wait = status.wait();
    if (pool.failed_step() != v1::PoolStatus::STEP_NONE)
      return fail(pool.failed_step(), pool.problem());
    if (pool.jobs().empty() && !pool.problem().empty())
      return fail(v1::PoolStatus::STEP_ACCEPTED, pool.problem());
    if (check_.job.has_started_time()) return pass(v1::PoolStatus::STEP_STARTED, "It has started.");
    if (wait.scheduler_reason().empty()) return;
    if (pool.jobs().empty())
      return fail(v1::PoolStatus::STEP_ACCEPTED,
                  cause_in_words(wait) + ". Repeat this check later");
    // A site's filter may hold a job for a moment.
    constexpr double kSecondsToExplain = 5.0;
    if (wait.prospect() != v1::Wait::PROSPECT_NEEDS_ACTION) {
      say("Waiting, until Ctrl-C: " + cause_in_words(wait));
    } else if (status.now() - wait.since_time() > kSecondsToExplain) {
      fail(v1::PoolStatus::STEP_STARTED, cause_in_words(wait));
    }
  }

  void look_at_worker() {
    const v1::ListWorkersResponse all = connection_.call(v1::ListWorkersRequest());
    for (const v1::WorkerStatus& worker : all.workers()) {
      if (worker.campaign() != name_) continue;
      check_.node = worker.host();
      pass(v1::PoolStatus::STEP_REACHED_COORDINATOR,
           fmt::format("Its worker on {} has reached the coordinator.", worker.host()));
      if (!worker.problem().empty()) fail(v1::PoolStatus::STEP_SAW_FILES, worker.problem());
    }
  }

  void look_at_simulation(const v1::CampaignStatus& status) {
    if (!check_.failure.empty()) return;
    if (status.has_best()) check_.evaluation = status.best();
    if (status.running() > 0) check_.evaluation = status.running_evaluations(0);
    if (!status.recent_failures().empty()) {
      check_.evaluation = status.recent_failures(0);
      return fail(v1::PoolStatus::STEP_RAN_SIMULATION, check_.evaluation.failure());
    }
    const bool has_run_long =
        status.running() > 0 &&
        status.now() - check_.evaluation.started_time() > options_.longest_simulation.count();
    if (status.has_best() || has_run_long) {
      check_.passed = v1::PoolStatus::STEP_RAN_SIMULATION;
    } else if (status.state() != v1::CampaignStatus::STATE_RUNNING) {
      fail(static_cast<JobStep>(check_.passed + 1), status.explanation());
    }
  }

  void pass(JobStep step, const std::string& news) {
    if (step <= check_.passed || !check_.failure.empty()) return;
    check_.passed = step;
    say(news);
  }

  void fail(JobStep step, const std::string& cause) {
    if (!check_.failure.empty()) return;
    check_.passed = static_cast<JobStep>(step - 1);
    check_.failure = cause;
  }

  void say(const std::string& news) {
    if (std::exchange(last_news_, news) != news) options_.show_progress(news);
  }

  Connection& connection_;
  std::string name_;
  const ClusterCheckOptions& options_;
  ClusterCheck check_;
  std::string last_news_;
};

ClusterCheck check_through(Connection& connection, const v1::CampaignSpec& spec,
                           const ClusterCheckOptions& options) {
  TrialJob job(connection, trial_of(spec), options);
  ClusterCheck check = job.follow();
  job.remove();
  return check;
}

/// In a folder inside the state folder, which the nodes are to share.
ClusterCheck check_through_own_coordinator(const v1::CampaignSpec& spec,
                                           const ClusterCheckOptions& options) {
  make_state_folder(options.location.folder);
  const std::filesystem::path folder = options.location.folder / ("check-" + random_hex(4));
  LaunchedCoordinator coordinator({"--dir=" + folder.string(), "--listen=0.0.0.0", "--with-pools",
                                   fmt::format("--for-client={}", ::getpid())});
  Connection connection({.folder = folder}, Need::kRunningCoordinator);
  ClusterCheck check = check_through(connection, spec, options);
  check.has_own_coordinator = true;
  coordinator.process().send(SIGTERM);
  coordinator.process().wait();
  // After a failure, it has the job's log.
  std::error_code in_use;
  if (check.failure.empty()) remove_all(folder, in_use);
  return check;
}

}  // namespace

ClusterCheck check_on_cluster(const v1::CampaignSpec& spec, const ClusterCheckOptions& options) {
  if (!spec.has_slurm())
    throw std::invalid_argument("--cluster needs a [slurm] table in the campaign file; add one");
  std::optional<Connection> running;
  try {
    running.emplace(options.location, Need::kRunningCoordinator);
  } catch (const Unreachable&) {
    if (!options.location.access.empty()) throw;
  }
  if (running && !running->call(v1::GetInfoRequest()).is_private())
    return check_through(*running, spec, options);
  return check_through_own_coordinator(spec, options);
}

}  // namespace sextant
