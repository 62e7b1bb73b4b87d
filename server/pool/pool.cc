#include "server/pool/pool.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/os/log.h"
#include "common/spec/fields.h"
#include "common/text/duration.h"
#include "server/pool/job_request.h"
#include "server/pool/waiting_jobs.h"

namespace sextant {
namespace {

/// The controller serves a whole site. It is asked often only just after something has happened.
constexpr double kShortestInterval = 0.5;
constexpr double kLongestInterval = 60.0;
/// So that a poll, whose answers come only at its end, never takes long.
constexpr std::int64_t kSubmissionsPerPoll = 16;
/// Each failure doubles the wait, up to ten minutes.
constexpr double kLongestBackOff = 600.0;
/// A site may answer squeue from a cache, which then lacks the newest jobs.
constexpr Seconds kTimeToBeListed{60.0};
/// A coordinator that has not advanced for so long was stopped, and no worker could reach it.
constexpr double kSecondsAway = 5.0;

}  // namespace

std::int64_t most_slots(const Definition& definition) {
  std::int64_t most = 0;
  for (const JobType& type : definition.job_types) {
    const v1::SlurmSpec complete = with_defaults(type.slurm);
    most = std::max(most, std::int64_t{complete.max_jobs()} * complete.slots());
  }
  return most;
}

Pool::Pool(Campaign& campaign, WorkerRegistry& registry, Effects& effects,
           const ServerConfig& config)
    : campaign_(campaign),
      registry_(registry),
      effects_(effects),
      config_(config),
      jobs_(campaign, {campaign.record().pool_name, config.folder}) {}

Remaining Pool::left_by_limits(std::int64_t batch) const {
  // Workers that were started by hand shorten a round, and cost no node-hours.
  const double speedup = static_cast<double>(registry_.capacity_for(campaign_).slots) /
                         static_cast<double>(most_slots(campaign_.definition()));
  return left_by_cost_limits(campaign_, jobs_, batch, std::max(speedup, 1.0));
}

bool Pool::wants_jobs() const {
  return campaign_.is_running() && campaign_.record().uses_pool &&
         campaign_.record().pool_problem.empty();
}

void Pool::advance() {
  if (steady_time() - std::exchange(advanced_at_, steady_time()) > kSecondsAway)
    answers_since_ = unix_time();
  if (is_polling_ || !(wants_jobs() || campaign_.record().may_have_jobs)) return;
  const double since_poll = steady_time() - last_poll_;
  if (since_poll < kShortestInterval) return;
  const JobActivity activity = job_activity();
  notice_changes(activity);
  const std::vector<Demand> unmet = demands();
  make_room_for(unmet);
  const Requests requests{.to_cancel = unwanted_jobs(activity), .to_submit = missing_jobs(unmet)};
  const bool has_requests =
      no_answer_.empty() && (!requests.to_cancel.empty() || !requests.to_submit.empty());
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
    if (registry_.has_missed_heartbeats(worker)) activity.silent.insert(worker.hello().job_id());
  }
  return activity;
}

void Pool::notice_changes(const JobActivity& activity) {
  if (activity.present != present_ || activity.silent != silent_) listing_interval_ = 0.0;
  silent_ = activity.silent;
  present_ = activity.present;
  for (const auto& [id, worker] : registry_.workers()) {
    if (worker.hello().pool() == jobs_.pool().name)
      jobs_.set_type(worker.hello().job_id(), worker.hello().job_type());
  }
  const std::int64_t results = campaign_.is_loaded() ? campaign_.queue().results() : 0;
  // While tasks of the type that has failed still have no worker, results are those of others.
  if (std::exchange(results_seen_, results) < results &&
      (campaign_.definition().job_types.size() == 1 || has_worker_of_failed_type()))
    reset_back_off();

  const std::int64_t revision = campaign_.record().revision;
  if (std::exchange(revision_seen_, revision) == revision) return;
  std::string script;
  for (const JobType& type : campaign_.definition().job_types)
    script += config_.scheduler->script(request_for(type));
  if (const std::string old = std::exchange(script_, script); old.empty() || old == script) return;
  reset_back_off();
  for (const auto& [id, job] : jobs_.alive()) to_cancel_.insert(id);
}

std::vector<std::string> Pool::unwanted_jobs(const JobActivity& activity) const {
  std::vector<std::string> ids = unlisted_;
  for (const auto& [id, known] : jobs_.alive()) {
    // A worker that is here is dismissed instead, once its simulations have ended.
    const bool is_in_use = known.phase == JobPhase::kSuspended
                               ? activity.busy.contains(id) &&
                                     (campaign_.is_loaded() ? !campaign_.queue().running().empty()
                                                            : campaign_.is_active())
                               : activity.present.contains(id) || activity.busy.contains(id);
    if (cancelled_.contains(id) || is_in_use) continue;
    if (!wants_jobs() || (to_cancel_.contains(id) && !known.job.has_started_time()))
      ids.push_back(id);
  }
  return ids;
}

std::vector<Demand> Pool::demands() {
  if (!wants_jobs() || config_.mode != Mode::kDaemon || !knows_all_jobs_ ||
      steady_time() < resumes_at_ || !campaign_.next_task()) {
    return {};
  }
  return demands_of(campaign_, jobs_, present_);
}

std::vector<JobRequest> Pool::missing_jobs(std::vector<Demand> demands) const {
  // After a failure, one job finds out whether the trouble has passed.
  const bool is_finding_out = std::ranges::any_of(jobs_.alive(), [this](const auto& job) {
    return job.second.job.type() == failed_type_ && !present_.contains(job.first) &&
           job.second.phase != JobPhase::kSuspended;
  });
  for (Demand& demand : demands) {
    if (failures_ > 0 && demand.type->id == failed_type_) demand.missing = is_finding_out ? 0 : 1;
  }
  std::erase_if(demands, [](const Demand& demand) { return demand.missing == 0; });
  const std::int64_t room =
      with_defaults(campaign_.spec().slurm()).max_jobs() - std::ssize(jobs_.alive());
  std::vector<JobRequest> requests;
  for (const JobType* type : share_out(std::move(demands), std::min(room, kSubmissionsPerPoll)))
    requests.push_back(request_for(*type));
  return requests;
}

/// If idle jobs take up `max_jobs` while a case has no job at all, one of them ends.
void Pool::make_room_for(const std::vector<Demand>& demands) {
  if (std::ranges::count(demands, 0, &Demand::alive) == 0 ||
      std::cmp_less(jobs_.alive().size(), with_defaults(campaign_.spec().slurm()).max_jobs()))
    return;
  WorkerState* idle = nullptr;
  std::set<std::string> staying;
  for (auto& [id, worker] : registry_.workers()) {
    if (worker.hello().pool() != jobs_.pool().name || !worker.is_present()) continue;
    staying.insert(worker.hello().job_id());
    if (worker.leases.empty()) idle = &worker;
  }
  const bool is_one_ending = std::ranges::any_of(jobs_.alive(), [&](const auto& job) {
    return job.second.phase == JobPhase::kRunning && !staying.contains(job.first);
  });
  if (idle != nullptr && !is_one_ending)
    registry_.dismiss(*idle, "another case needs a job, and the pool has its max_jobs");
}

JobRequest Pool::request_for(const JobType& type) const {
  return job_request(campaign_.spec(), type, jobs_.pool().name, config_);
}

void Pool::start(const Requests& requests) {
  is_polling_ = true;
  if (!requests.to_submit.empty() && !campaign_.record().may_have_jobs) {
    campaign_.update([](CampaignRecord& record) { record.may_have_jobs = true; });
  }
  if (!requests.to_cancel.empty() || !requests.to_submit.empty()) listing_interval_ = 0.0;
  cancelled_.insert(requests.to_cancel.begin(), requests.to_cancel.end());
  unlisted_.clear();
  std::vector<std::string> expected;
  for (const auto& [id, known] : jobs_.alive()) expected.push_back(id);
  effects_.in_background(
      Effects::Kind::kCommand, lifetime_,
      [this, requests, expected, scheduler = config_.scheduler,
       pool = jobs_.pool()]() mutable -> Effects::Task {
        Answers answers;
        if (!requests.to_cancel.empty()) scheduler->cancel(pool, requests.to_cancel);
        while (answers.submitted.size() < requests.to_submit.size() && !answers.refusal) {
          const SchedulerAnswer<std::string> answer =
              scheduler->submit(requests.to_submit[answers.submitted.size()]);
          if (const auto* id = std::get_if<std::string>(&answer)) answers.submitted.push_back(*id);
          if (const auto* failure = std::get_if<SchedulerFailure>(&answer))
            answers.refusal = *failure;
        }
        expected.insert(expected.end(), answers.submitted.begin(), answers.submitted.end());
        answers.listing = scheduler->list(pool, expected);
        return [this, requests, answers] { take_answers(requests, answers); };
      });
}

void Pool::take_answers(const Requests& requests, const Answers& answers) {
  is_polling_ = false;
  last_poll_ = steady_time();
  listing_interval_ = std::clamp(1.5 * listing_interval_, kShortestInterval, kLongestInterval);
  auto request = requests.to_submit.begin();
  for (const std::string& id : answers.submitted) {
    logging::info("{}: job {} is submitted", campaign_.name(), id);
    jobs_.add(id, *request++);
    refused_for_now_.reset();
  }
  if (answers.refusal) take_refusal(*answers.refusal, request->type);

  const auto* failure = std::get_if<SchedulerFailure>(&answers.listing);
  knows_all_jobs_ = failure == nullptr;
  if (failure == nullptr) {
    no_answer_.clear();
    take_listing(std::get<std::vector<ListedJob>>(answers.listing));
    pause_after_repeated_failures();
    return;
  }
  if (no_answer_.empty()) logging::warning("{}: {}", campaign_.name(), failure->message);
  no_answer_ = fmt::format(
      "SLURM does not answer ({}); Sextant assumes that the jobs still run, and asks again",
      failure->message);
  cancelled_.clear();
}

void Pool::take_refusal(const SchedulerFailure& refusal, const std::string& type) {
  if (refusal.kind == SchedulerFailure::Kind::kNoAnswer) {
    // Its job may yet appear, and is then adopted.
    constexpr double kTimeToAppear = 10.0;
    resumes_at_ = steady_time() + kTimeToAppear;
  } else if (refusal.kind == SchedulerFailure::Kind::kRefusedForNow) {
    if (!refused_for_now_) logging::warning("{}: {}", campaign_.name(), refusal.message);
    const double since = refused_for_now_ ? refused_for_now_->since_time() : unix_time();
    refused_for_now_ = make_wait(
        "SLURM takes no more jobs for now, as when you have as many as you may, or the partition "
        "is drained. Sextant keeps trying",
        v1::Wait::PROSPECT_WAITING_HELPS, since);
    refused_for_now_->set_scheduler_reason(refusal.message);
    // The longer it has lasted, the longer it is likely to.
    resumes_at_ = steady_time() + std::clamp((unix_time() - since) / 2, 1.0, kLongestInterval);
  } else {
    refused_for_now_.reset();
    back_off({v1::PoolStatus::STEP_ACCEPTED,
              fmt::format("SLURM refuses the job: {}. Mend the [slurm] table; `sextant submit FILE "
                          "--dry-run` shows the script",
                          refusal.message)},
             type);
  }
}

void Pool::take_listing(const std::vector<ListedJob>& listing) {
  std::map<std::string, JobPhase> phases;
  for (const ListedJob& listed : listing) phases[listed.job.id()] = listed.phase;
  const std::set<std::string> awaited = check_unlisted_jobs(phases);
  // First, since the results that those workers have left show when their jobs ended.
  give_up_workers_of_lost_jobs(phases, awaited);
  for (const ListedJob& listed : jobs_.update(listing, awaited)) {
    const v1::Job& job = listed.job;
    registry_.end_job(jobs_.pool().name, job.id(),
                      {.counts = listed.phase == JobPhase::kEndedByItself,
                       .cause = fmt::format("its job {} ended as {}", job.id(), job.state())});
    check_ended_job(listed);
    for (auto* ids : {&to_cancel_, &cancelled_, &predate_failure_}) ids->erase(job.id());
  }
  std::set<std::string> suspended;
  for (const auto& [id, known] : jobs_.alive()) {
    if (known.phase == JobPhase::kSuspended) suspended.insert(id);
    if (!known.job.has_started_time()) check_pending_job(known);
  }
  registry_.set_suspended_jobs(jobs_.pool().name, suspended);
}

std::set<std::string> Pool::check_unlisted_jobs(const std::map<std::string, JobPhase>& listed) {
  const JobActivity activity = job_activity();
  const double patience = std::min(kTimeToBeListed, config_.pending_timeout).count();
  std::set<std::string> awaited;
  for (const auto& [id, known] : jobs_.alive()) {
    if (!known.was_never_listed || listed.contains(id)) continue;
    const bool is_at_work = activity.present.contains(id) || activity.busy.contains(id);
    if (is_at_work) jobs_.set_started(id);
    if (cancelled_.contains(id)) continue;
    if (is_at_work || unix_time() - known.job.submitted_time() < patience) {
      awaited.insert(id);
      continue;
    }
    unlisted_.push_back(id);
    if (campaign_.store().workers().usage_of_job(jobs_.pool().name, id).results > 0) continue;
    count_failure(
        known.job,
        {v1::PoolStatus::STEP_ACCEPTED,
         fmt::format("sbatch accepted job {}, but squeue never showed it, so it was cancelled. If "
                     "your site sends jobs to another cluster, name that as `cluster` under "
                     "[slurm]; else look for the cause in `options`",
                     id)});
  }
  return awaited;
}

/// Those that the scheduler has forgotten, or has put back into its queue.
void Pool::give_up_workers_of_lost_jobs(const std::map<std::string, JobPhase>& listed,
                                        const std::set<std::string>& awaited) {
  for (const auto& [id, known] : jobs_.alive()) {
    const bool is_listed = listed.contains(id);
    if (is_listed ? known.phase < JobPhase::kRunning || listed.at(id) >= JobPhase::kRunning
                  : awaited.contains(id))
      continue;
    registry_.end_job(
        jobs_.pool().name, id,
        {.cause = fmt::format("its job {} {}", id, is_listed ? "was requeued" : "is gone")});
  }
}

void Pool::check_pending_job(const KnownJob& known) {
  const v1::Job& job = known.job;
  // One that still pends has not been cancelled after all.
  cancelled_.erase(job.id());
  if (known.phase != JobPhase::kCanNeverStart) return;
  const double seconds_left = known.phase_since + config_.pending_timeout.count() - unix_time();
  if (seconds_left > 0.0) {
    listing_interval_ = std::min(listing_interval_, seconds_left);
    return;
  }
  if (!to_cancel_.insert(job.id()).second) return;
  count_failure(
      job, {v1::PoolStatus::STEP_STARTED,
            fmt::format("job {} can never start: SLURM says {}, and has for {}. That means that {}",
                        job.id(), job.reason(), format_duration(config_.pending_timeout.count()),
                        known.wait.cause())});
  // Another job would only wait as long again.
  if (!known.is_worth_replacing)
    failures_ = std::max<int>(failures_, with_defaults(campaign_.spec().slurm()).max_failed_jobs());
}

void Pool::check_ended_job(const ListedJob& listed) {
  const v1::Job& job = listed.job;
  const JobType* type = find_job_type(campaign_.definition().job_types, job.type());
  if (type == nullptr) return;
  const EndedJob ended{
      .listed = listed,
      .usage = campaign_.store().workers().usage_of_job(jobs_.pool().name, job.id()),
      .log = jobs_.pool().log_of(job.id()),
      // The scheduler gives whole seconds.
      .has_missed_coordinator =
          job.started_time() < answers_since_ && job.submitted_time() + 1 < answers_since_,
      .is_restartable = std::ranges::any_of(type->cases, [this](CaseIndex index) {
        return campaign_.cases().simulation(index).restartable();
      })};
  if (ended.usage.results > 0 || !wants_jobs()) return;
  if (const std::optional<JobFailure> failure = failure_of(ended)) {
    count_failure(job, *failure);
  } else if (ended.usage.has_connected && ended.is_restartable) {
    reset_back_off();
  }
}

void Pool::count_failure(const v1::Job& job, const JobFailure& failure) {
  if (predate_failure_.contains(job.id())) return;
  for (const auto& [id, known] : jobs_.alive()) predate_failure_.insert(id);
  back_off(failure, job.type());
}

void Pool::back_off(const JobFailure& failure, const std::string& type) {
  last_failure_ = failure;
  failed_type_ = type;
  if (const JobType* own = find_job_type(campaign_.definition().job_types, type);
      own != nullptr && !type.empty()) {
    last_failure_.problem =
        fmt::format("for the case {}, which has a `slurm` table of its own, {}",
                    campaign_.cases().name(own->cases.front()), failure.problem);
  }
  logging::warning("{}: {}", campaign_.name(), last_failure_.problem);
  resumes_at_ = steady_time() + std::min(std::exp2(failures_++), kLongestBackOff);
}

void Pool::reset_back_off() {
  failures_ = 0;
  last_failure_.problem.clear();
  resumes_at_ = std::min(resumes_at_, steady_time() + kLongestInterval);
}

bool Pool::has_worker_of_failed_type() const {
  return std::ranges::any_of(registry_.workers(), [this](const auto& each) {
    const WorkerState& worker = each.second;
    return worker.is_present() && worker.serves(campaign_) &&
           worker.job_type().value_or(failed_type_) == failed_type_;
  });
}

void Pool::pause_after_repeated_failures() {
  const bool has_viable_job = std::ranges::any_of(jobs_.alive(), [this](const auto& job) {
    return job.second.job.type() == failed_type_ && !to_cancel_.contains(job.first);
  });
  const bool has_failed_enough =
      std::cmp_greater_equal(failures_, with_defaults(campaign_.spec().slurm()).max_failed_jobs());
  if (!has_failed_enough || has_viable_job || !wants_jobs()) return;
  campaign_.update([this](CampaignRecord& record) { record.pool_problem = last_failure_.problem; });
  if (!has_worker_of_failed_type()) {
    campaign_.pause(kReasonPaused, "its SLURM pool has given up: " + last_failure_.problem);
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
    status.set_problem(no_answer_.empty() ? last_failure_.problem : no_answer_);
  }
  if (status.paused() || !last_failure_.problem.empty()) status.set_failed_step(last_failure_.step);
  return status;
}

std::optional<v1::Wait> Pool::wait() const {
  if (!campaign_.record().pool_problem.empty())
    return make_wait("the pool is paused. Mend the cause, and submit the campaign again",
                     v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  if (!no_answer_.empty())
    return make_wait("SLURM does not answer. Sextant keeps asking",
                     v1::Wait::PROSPECT_WAITING_HELPS, 0);
  if (std::optional<v1::Wait> of_jobs = wait_of_jobs(jobs_, present_, config_.pending_timeout))
    return of_jobs;
  if (refused_for_now_) return refused_for_now_;
  if (last_failure_.problem.empty()) return std::nullopt;
  return make_wait("the last job has failed, and the pool is about to try another",
                   v1::Wait::PROSPECT_UNKNOWN, 0);
}

}  // namespace sextant
