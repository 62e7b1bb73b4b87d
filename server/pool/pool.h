// Keeps as many SLURM jobs as a campaign has use for, and none beyond its end.
//
// All jobs of a pool have one name, which is stored before the first sbatch. Whatever squeue lists
// under that name is adopted, so no crash or lost answer can leak a job.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/base/effects.h"
#include "server/campaign/campaign.h"
#include "server/pool/cost_limits.h"
#include "server/pool/jobs.h"
#include "server/pool/slurm_commands.h"
#include "server/workers/worker_registry.h"

namespace sextant {

/// The slots of a pool that has all the jobs that it may have.
[[nodiscard]] std::int64_t most_slots(const v1::SlurmSpec& slurm);

class Pool {
 public:
  Pool(Campaign& campaign, WorkerRegistry& registry, Effects& effects, const ServerConfig& config);

  void enforce_limits() { enforce_cost_limits(campaign_, jobs_); }
  /// Returns at once: SLURM's commands run in the background, one poll at a time.
  void advance();

  /// Whether jobs that are no longer wanted have yet to be cancelled.
  [[nodiscard]] bool is_winding_down() const;
  [[nodiscard]] v1::PoolStatus status(bool with_jobs) const;

 private:
  /// One poll of SLURM cancels jobs, submits jobs, and then lists them.
  struct SlurmRequests {
    std::vector<std::string> to_cancel;
    std::int64_t to_submit = 0;
  };
  struct SlurmAnswers {
    std::vector<std::string> submitted;
    std::optional<slurm::Failure> refusal;
    slurm::Answer<std::vector<v1::Job>> listing;
  };
  /// What the workers say of the jobs.
  struct JobActivity {
    std::set<std::string> present;
    std::set<std::string> busy;
  };

  [[nodiscard]] bool wants_jobs() const;
  void notice_changes(const JobActivity& activity);
  [[nodiscard]] JobActivity job_activity() const;
  [[nodiscard]] std::vector<std::string> unwanted_jobs(const JobActivity& activity) const;
  [[nodiscard]] std::int64_t missing_jobs();
  void start(const SlurmRequests& requests);
  void take_answers(const SlurmAnswers& answers);
  void take_listing(const std::vector<v1::Job>& listing);
  void check_ended_job(const v1::Job& job);
  void count_failure(const std::string& job_id, const std::string& problem);
  void back_off(const std::string& problem);
  void reset_back_off();
  void pause_after_repeated_failures();

  Campaign& campaign_;
  WorkerRegistry& registry_;
  Effects& effects_;
  const ServerConfig& config_;
  Jobs jobs_;

  /// Times are in steady_time().
  bool is_polling_ = false;
  double last_poll_ = -kInfinity;
  double listing_interval_ = 0.0;
  /// Whether the last listing came after every sbatch, so that all jobs are known.
  bool knows_all_jobs_ = false;
  std::string no_answer_;

  /// Jobs whose worker is here.
  std::set<std::string> present_;
  /// Pending jobs that are to go, and jobs for which scancel has run.
  std::set<std::string> to_cancel_;
  std::set<std::string> cancelled_;
  /// Jobs that were submitted before the last failure. If they fail too, that is not counted again.
  std::set<std::string> predate_failure_;

  int failures_ = 0;
  double resumes_at_ = 0.0;
  std::string problem_;
  std::int64_t revision_seen_ = 0;
  std::int64_t results_seen_;
  std::string script_;
  Lifetime lifetime_;
};

}  // namespace sextant
