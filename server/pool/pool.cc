#include "server/pool/pool.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <system_error>

#include "common/os/files.h"
#include "common/os/log.h"
#include "common/spec/fields.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/pool/job_script.h"

namespace sextant {
namespace {

/// The controller serves a whole site. It is asked often only just after something has happened.
constexpr double kShortestInterval = 0.5;
constexpr double kLongestInterval = 60.0;
/// So that a poll, whose answers come only at its end, never takes long.
constexpr std::int64_t kSubmissionsPerPoll = 16;
/// One failure may be a bad node and two bad luck. Each doubles the wait, up to ten minutes.
constexpr int kFailuresBeforePause = 3;
constexpr double kLongestBackOff = 600.0;
/// Until its scheduler has looked at a job, SLURM gives only a rough reason for its waiting.
constexpr double kSecondsToExplain = 2.5;

std::string end_of_log(const std::filesystem::path& log) {
  constexpr std::size_t kBytes = 600;
  try {
    const std::string tail = printable(read_tail(open_file(log, O_RDONLY), kBytes));
    return fmt::format("its log {} ends:\n{}", log.string(), trim(tail));
  } catch (const std::system_error&) {
    return fmt::format("it wrote no {}, so its node may not share the state folder", log.string());
  }
}

}  // namespace

std::int64_t most_slots(const v1::SlurmSpec& slurm) {
  const v1::SlurmSpec complete = with_defaults(slurm);
  return std::int64_t{complete.max_jobs()} * complete.slots();
}

Pool::Pool(Campaign& campaign, WorkerRegistry& registry, Effects& effects,
           const ServerConfig& config)
    : campaign_(campaign),
      registry_(registry),
      effects_(effects),
      config_(config),
      jobs_(campaign, config),
      results_seen_(campaign.evaluations().totals().settled) {}

bool Pool::wants_jobs() const {
  return campaign_.is_running() && campaign_.record().uses_pool &&
         campaign_.record().pool_problem.empty();
}

void Pool::advance() {
  if (is_polling_ || !(wants_jobs() || campaign_.record().may_have_jobs)) return;
  const double since_poll = steady_time() - last_poll_;
  if (since_poll < kShortestInterval) return;
  const JobActivity activity = job_activity();
  notice_changes(activity);
  const SlurmRequests requests{.to_cancel = unwanted_jobs(activity), .to_submit = missing_jobs()};
  const bool has_requests =
      no_answer_.empty() && (!requests.to_cancel.empty() || requests.to_submit > 0);
  const bool is_due =
      since_poll >= listing_interval_ && (!knows_all_jobs_ || !jobs_.alive().empty());
  if (has_requests || is_due) {
    start(requests);
  } else if (knows_all_jobs_ && !wants_jobs() && jobs_.alive().empty()) {
    campaign_.update([](CampaignRecord& record) { record.may_have_jobs = false; });
  }
}

Pool::JobActivity Pool::job_activity() const {
  JobActivity activity;
  for (const auto& [id, worker] : registry_.workers()) {
    if (worker.hello().pool() != campaign_.record().pool_name) continue;
    if (worker.session) activity.present.insert(worker.hello().job_id());
    if (!worker.leases.empty()) activity.busy.insert(worker.hello().job_id());
  }
  return activity;
}

void Pool::notice_changes(const JobActivity& activity) {
  if (activity.present != present_) listing_interval_ = 0.0;
  present_ = activity.present;
  const std::int64_t results = campaign_.evaluations().totals().settled;
  if (std::exchange(results_seen_, results) < results) reset_back_off();

  const std::int64_t revision = campaign_.record().revision;
  if (std::exchange(revision_seen_, revision) == revision) return;
  const std::string script = job_script(campaign_.spec(), campaign_.record().pool_name, config_);
  if (const std::string old = std::exchange(script_, script); old.empty() || old == script) return;
  reset_back_off();
  for (const auto& [id, job] : jobs_.alive()) to_cancel_.insert(id);
}

std::vector<std::string> Pool::unwanted_jobs(const JobActivity& activity) const {
  std::vector<std::string> ids;
  for (const auto& [id, job] : jobs_.alive()) {
    // A worker that is here is dismissed instead, once its simulations have ended.
    if (cancelled_.contains(id) || activity.present.contains(id) || activity.busy.contains(id)) {
      continue;
    }
    if (!wants_jobs() || (to_cancel_.contains(id) && !job.has_started_time())) ids.push_back(id);
  }
  return ids;
}

std::int64_t Pool::missing_jobs() {
  if (!wants_jobs() || config_.mode != Mode::kDaemon || !knows_all_jobs_ ||
      steady_time() < resumes_at_ || !campaign_.next_evaluation()) {
    return 0;
  }
  // Designs that are still queued are those that no worker here could take.
  const v1::SlurmSpec slurm = with_defaults(campaign_.spec().slurm());
  const std::int64_t needed = (campaign_.queue().queued() + slurm.slots() - 1) / slurm.slots();
  const std::int64_t coming = std::ranges::count_if(
      jobs_.alive(), [this](const auto& job) { return !present_.contains(job.first); });
  // After a failure, one job finds out whether the trouble has passed.
  const std::int64_t most = failures_ > 0 ? 1 - coming : kSubmissionsPerPoll;
  return std::max<std::int64_t>(
      0, std::min({needed - coming, slurm.max_jobs() - std::ssize(jobs_.alive()), most}));
}

void Pool::start(const SlurmRequests& requests) {
  is_polling_ = true;
  if (requests.to_submit > 0 && !campaign_.record().may_have_jobs) {
    campaign_.update([](CampaignRecord& record) { record.may_have_jobs = true; });
  }
  if (!requests.to_cancel.empty() || requests.to_submit > 0) listing_interval_ = 0.0;
  cancelled_.insert(requests.to_cancel.begin(), requests.to_cancel.end());
  effects_.in_background(
      Effects::Kind::kCommand, lifetime_,
      [this, requests, script = script_, name = campaign_.record().pool_name,
       environment = sbatch_environment(campaign_.spec().slurm())]() -> Effects::Task {
        SlurmAnswers answers;
        if (!requests.to_cancel.empty()) slurm::cancel(requests.to_cancel);
        while (std::ssize(answers.submitted) < requests.to_submit && !answers.refusal) {
          const slurm::Answer<std::string> answer = slurm::submit(script, environment);
          if (const auto* id = std::get_if<std::string>(&answer)) answers.submitted.push_back(*id);
          if (const auto* failure = std::get_if<slurm::Failure>(&answer))
            answers.refusal = *failure;
        }
        answers.listing = slurm::list_jobs(name);
        return [this, answers] { take_answers(answers); };
      });
}

void Pool::take_answers(const SlurmAnswers& answers) {
  is_polling_ = false;
  last_poll_ = steady_time();
  listing_interval_ = std::clamp(1.5 * listing_interval_, kShortestInterval, kLongestInterval);
  for (const std::string& id : answers.submitted) {
    logging::info("{}: job {} is submitted", campaign_.name(), id);
    jobs_.add(id, with_defaults(campaign_.spec().slurm()).nodes());
  }
  if (answers.refusal && answers.refusal->kind == slurm::Failure::Kind::kNoAnswer) {
    // Its job may yet appear, and is then adopted.
    constexpr double kTimeToAppear = 10.0;
    resumes_at_ = steady_time() + kTimeToAppear;
  } else if (answers.refusal) {
    back_off(
        fmt::format("SLURM refuses the job: {}. Mend the [slurm] table; `sextant submit "
                    "--dry-run` shows the script",
                    answers.refusal->message));
  }

  const auto* failure = std::get_if<slurm::Failure>(&answers.listing);
  knows_all_jobs_ = failure == nullptr;
  if (failure == nullptr) {
    no_answer_.clear();
    take_listing(std::get<std::vector<v1::Job>>(answers.listing));
    pause_after_repeated_failures();
    return;
  }
  if (no_answer_.empty()) logging::warning("{}: {}", campaign_.name(), failure->message);
  no_answer_ = fmt::format(
      "SLURM does not answer ({}); Sextant assumes that the jobs still run, and asks again",
      failure->message);
  cancelled_.clear();
}

void Pool::take_listing(const std::vector<v1::Job>& listing) {
  for (const v1::Job& job : jobs_.update(listing)) {
    registry_.end_job(campaign_.record().pool_name, job.id(),
                      {.counts = !slurm::was_ended_from_outside(job.state()),
                       .cause = fmt::format("its job {} ended as {}", job.id(), job.state())});
    check_ended_job(job);
    for (auto* ids : {&to_cancel_, &cancelled_, &predate_failure_}) ids->erase(job.id());
  }
  for (const auto& [id, job] : jobs_.alive()) {
    if (job.has_started_time()) continue;
    // One that still pends has not been cancelled after all.
    cancelled_.erase(id);
    const bool is_settled = unix_time() - job.submitted_time() > kSecondsToExplain;
    if (!is_settled || !slurm::can_never_start(job.reason()) || !to_cancel_.insert(id).second)
      continue;
    count_failure(
        id, fmt::format("job {} can never start: SLURM says {}. Ask in the [slurm] table for no "
                        "more time, nodes, CPUs or memory than `sinfo` shows the partition to have",
                        id, job.reason()));
  }
}

void Pool::check_ended_job(const v1::Job& job) {
  const JobUsage usage =
      campaign_.store().workers().usage_of_job(campaign_.record().pool_name, job.id());
  if (usage.results > 0 || !wants_jobs()) return;
  if (!usage.has_connected) {
    if (job.state() == "CANCELLED" || job.state() == "PREEMPTED") return;
    count_failure(job.id(),
                  fmt::format("job {} ended as {} before its worker reached the coordinator. "
                              "Check `setup`, and sextantd's --listen and --advertise; {}",
                              job.id(), job.state(), end_of_log(job_log(config_, job.id()))));
  } else if (!usage.problem.empty()) {
    count_failure(job.id(),
                  fmt::format("the worker of job {} could not work: {}", job.id(), usage.problem));
  } else if (campaign_.spec().simulation().restartable()) {
    reset_back_off();
  } else if (job.state() == "TIMEOUT") {
    count_failure(job.id(),
                  fmt::format("a simulation outlasted the whole of job {}. Raise `time` in the "
                              "[slurm] table, or set `restartable = true`",
                              job.id()));
  }
}

void Pool::count_failure(const std::string& job_id, const std::string& problem) {
  if (predate_failure_.contains(job_id)) return;
  for (const auto& [id, job] : jobs_.alive()) predate_failure_.insert(id);
  back_off(problem);
}

void Pool::back_off(const std::string& problem) {
  logging::warning("{}: {}", campaign_.name(), problem);
  problem_ = problem;
  resumes_at_ = steady_time() + std::min(std::exp2(failures_++), kLongestBackOff);
}

void Pool::reset_back_off() {
  failures_ = 0;
  problem_.clear();
  resumes_at_ = std::min(resumes_at_, steady_time() + kLongestInterval);
}

void Pool::pause_after_repeated_failures() {
  const bool has_viable_job = std::ranges::any_of(
      jobs_.alive(), [this](const auto& job) { return !to_cancel_.contains(job.first); });
  if (failures_ < kFailuresBeforePause || has_viable_job || !wants_jobs()) return;
  campaign_.update([this](CampaignRecord& record) { record.pool_problem = problem_; });
  if (registry_.capacity_for(campaign_).slots == 0) {
    campaign_.pause(kReasonPaused, "its SLURM pool has given up: " + problem_);
  }
  reset_back_off();
  resumes_at_ = 0.0;
}

bool Pool::is_winding_down() const {
  if (wants_jobs() || !campaign_.record().may_have_jobs || !no_answer_.empty()) return false;
  return is_polling_ || !knows_all_jobs_ || !unwanted_jobs(job_activity()).empty();
}

v1::PoolStatus Pool::status(bool with_jobs) const {
  v1::PoolStatus status = jobs_.status(with_jobs);
  status.set_paused(!campaign_.record().pool_problem.empty());
  if (status.paused()) {
    status.set_problem(campaign_.record().pool_problem);
  } else {
    status.set_problem(no_answer_.empty() ? problem_ : no_answer_);
  }
  return status;
}

}  // namespace sextant
