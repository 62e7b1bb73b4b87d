// Keeps as many jobs as a campaign has use for, and none beyond its end.
//
// All jobs of a pool have one name, which is stored before the first is submitted. Whatever the
// scheduler lists under that name is adopted, so no crash or lost answer can leak a job.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/base/effects.h"
#include "server/campaign/campaign.h"
#include "server/pool/cost_limits.h"
#include "server/pool/demand.h"
#include "server/pool/job_failure.h"
#include "server/pool/jobs.h"
#include "server/workers/worker_registry.h"

namespace sextant {

/// The slots of a pool that has all the jobs that it may have.
[[nodiscard]] std::int64_t most_slots(const Definition& definition);

class Pool {
 public:
  Pool(Campaign& campaign, WorkerRegistry& registry, Effects& effects, const ServerConfig& config);

  void enforce_limits() { enforce_cost_limits(campaign_, jobs_); }
  /// What those limits leave for rounds of `batch` designs.
  [[nodiscard]] Remaining left_by_limits(std::int64_t batch) const;
  /// Returns at once: the scheduler is asked in the background, one poll at a time.
  void advance();

  /// Whether jobs that are no longer wanted have yet to be cancelled.
  [[nodiscard]] bool is_winding_down() const;
  [[nodiscard]] v1::PoolStatus status(bool with_jobs) const;
  /// What keeps the pool from simulating, if anything does. Its time may be 0, for not known.
  [[nodiscard]] std::optional<v1::Wait> wait() const;

 private:
  /// One poll cancels jobs, submits jobs, and then lists them.
  struct Requests {
    std::vector<std::string> to_cancel;
    std::vector<JobRequest> to_submit;
  };
  struct Answers {
    /// The ids of the first of the requests. If the next was refused, none follows it.
    std::vector<std::string> submitted;
    std::optional<SchedulerFailure> refusal;
    SchedulerAnswer<std::vector<ListedJob>> listing;
  };
  /// What the workers say of the jobs.
  struct JobActivity {
    std::set<std::string> present;
    std::set<std::string> busy;
    /// Their worker has missed heartbeats, as it does when its job is suspended.
    std::set<std::string> silent;
  };

  [[nodiscard]] bool wants_jobs() const;
  void notice_changes(const JobActivity& activity);
  [[nodiscard]] JobActivity job_activity() const;
  [[nodiscard]] std::vector<std::string> unwanted_jobs(const JobActivity& activity) const;
  [[nodiscard]] std::vector<Demand> demands();
  [[nodiscard]] std::vector<JobRequest> missing_jobs(std::vector<Demand> demands) const;
  void make_room_for(const std::vector<Demand>& demands);
  [[nodiscard]] JobRequest request_for(const JobType& type) const;
  void start(const Requests& requests);
  void take_answers(const Requests& requests, const Answers& answers);
  void take_refusal(const SchedulerFailure& refusal, const std::string& type);
  void take_listing(const std::vector<ListedJob>& listing);
  /// Of the jobs that no listing has ever shown, gives those that may yet appear or are at work.
  [[nodiscard]] std::set<std::string> check_unlisted_jobs(
      const std::map<std::string, JobPhase>& listed);
  void give_up_workers_of_lost_jobs(const std::map<std::string, JobPhase>& listed,
                                    const std::set<std::string>& awaited);
  void check_pending_job(const KnownJob& known);
  void check_ended_job(const ListedJob& listed);
  void count_failure(const v1::Job& job, const JobFailure& failure);
  void back_off(const JobFailure& failure, const std::string& type);
  void reset_back_off();
  [[nodiscard]] bool has_worker_of_failed_type() const;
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
  /// Whether the last listing came after every submission, so that all jobs are known.
  bool knows_all_jobs_ = false;
  std::string no_answer_;
  double advanced_at_ = steady_time();
  /// In unix_time(): since when this coordinator has answered workers without a break.
  double answers_since_ = unix_time();

  /// Jobs whose worker is here.
  std::set<std::string> present_;
  std::set<std::string> silent_;
  /// Pending jobs that are to go, and jobs that were cancelled.
  std::set<std::string> to_cancel_;
  std::set<std::string> cancelled_;
  /// Jobs that were given up since no listing showed them. They may exist all the same.
  std::vector<std::string> unlisted_;
  /// Jobs that were submitted before the last failure. If they fail too, that is not counted again.
  std::set<std::string> predate_failure_;

  int failures_ = 0;
  double resumes_at_ = 0.0;
  JobFailure last_failure_;
  std::string failed_type_;
  /// While the scheduler refuses jobs for a reason that passes: its words, and since when.
  std::optional<v1::Wait> refused_for_now_;
  std::int64_t revision_seen_ = 0;
  std::int64_t results_seen_ = 0;
  std::string script_;
  Lifetime lifetime_;
};

}  // namespace sextant
