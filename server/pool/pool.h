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
  Pool(Campaign& campaign, Workforce& workforce, Effects& effects, const Site& site);

  void enforce_limits() { enforce_cost_limits(campaign_, jobs_); }
  /// Returns at once: SLURM's commands run in the background, one visit at a time.
  void advance();

  /// Whether jobs that are no longer wanted have yet to be cancelled.
  [[nodiscard]] bool is_winding_down() const;
  [[nodiscard]] v1::PoolStatus status(bool with_jobs) const;

 private:
  /// One visit to SLURM cancels, submits, and then lists.
  struct Visit {
    std::vector<std::string> to_cancel;
    std::int64_t to_submit = 0;
  };
  struct Findings {
    std::vector<std::string> submitted;
    std::optional<slurm::Failure> refusal;
    slurm::Answer<std::vector<v1::Job>> listing;
  };
  /// What the workers say of the jobs.
  struct Attendance {
    std::set<std::string> present;
    std::set<std::string> busy;
  };

  [[nodiscard]] bool wants_jobs() const;
  void notice_changes(const Attendance& attendance);
  [[nodiscard]] Attendance take_attendance() const;
  [[nodiscard]] std::vector<std::string> unwanted_jobs(const Attendance& attendance) const;
  [[nodiscard]] std::int64_t missing_jobs();
  void start(const Visit& visit);
  void conclude(const Findings& findings);
  void take_listing(const std::vector<v1::Job>& listing);
  void judge_ended(const v1::Job& job);
  void blame(const std::string& job_id, const std::string& problem);
  void back_off(const std::string& problem);
  void forgive();
  void pause_if_hopeless();

  Campaign& campaign_;
  Workforce& workforce_;
  Effects& effects_;
  const Site& site_;
  Jobs jobs_;

  /// Times are in steady_time().
  bool is_visiting_ = false;
  double last_visit_ = -kInfinity;
  double listing_interval_ = 0.0;
  /// Whether the last listing came after every sbatch, so that all jobs are known.
  bool is_in_step_ = false;
  std::string silence_;

  /// Jobs whose worker is here.
  std::set<std::string> present_;
  /// Pending jobs that are to go, and jobs for which scancel has run.
  std::set<std::string> doomed_;
  std::set<std::string> cancelled_;
  /// Jobs that were submitted before the last failure. Theirs say nothing new.
  std::set<std::string> excused_;

  int failures_ = 0;
  double resumes_at_ = 0.0;
  std::string problem_;
  std::int64_t revision_seen_ = 0;
  std::int64_t results_seen_;
  std::string script_;
  Lifetime lifetime_;
};

}  // namespace sextant
