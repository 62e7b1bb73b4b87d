#include "server/pool/jobs.h"

#include <algorithm>

#include "common/os/log.h"
#include "common/spec/fields.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

constexpr double kSecondsInAnHour = 3600.0;

double seconds_run(const v1::Job& job) {
  if (!job.has_started_time()) return 0.0;
  return std::max(0.0,
                  (job.has_ended_time() ? job.ended_time() : unix_time()) - job.started_time());
}

}  // namespace

Jobs::Jobs(const Campaign& campaign, PoolId pool) : campaign_(campaign), pool_(std::move(pool)) {
  for (const v1::Job& job : campaign_.store().jobs().of(campaign_.id()))
    file({.job = job, .phase = job.has_started_time() ? JobPhase::kRunning : JobPhase::kPending});
}

void Jobs::file(const ListedJob& listed) {
  const v1::Job& job = listed.job;
  if (!job.has_ended_time()) {
    KnownJob& known = alive_[job.id()];
    if (known.phase != listed.phase) known.phase_since = unix_time();
    static_cast<ListedJob&>(known) = listed;
    return;
  }
  const v1::Job costed = with_costs(job);
  ended_node_hours_ += costed.node_hours();
  ended_idle_node_hours_ += costed.idle_node_hours();
  ended_.insert(job.id());
  alive_.erase(job.id());
}

void Jobs::add(const std::string& id, const JobRequest& request) {
  v1::Job job;
  job.set_id(id);
  job.set_state("PENDING");
  job.set_nodes(with_defaults(request.resources).nodes());
  job.set_type(request.type);
  job.set_submitted_time(unix_time());
  campaign_.store().jobs().put(campaign_.id(), job);
  // Another cluster, or one that was set up anew, gives the same ids again.
  ended_.erase(id);
  file({.job = job});
  alive_.at(id).was_never_listed = true;
}

void Jobs::set_started(const std::string& id) {
  v1::Job job = alive_.at(id).job;
  if (job.has_started_time()) return;
  job.set_state("RUNNING");
  job.set_started_time(unix_time());
  campaign_.store().jobs().put(campaign_.id(), job);
  file({.job = job, .phase = JobPhase::kRunning});
}

void Jobs::set_type(const std::string& id, const std::string& type) {
  const auto known = alive_.find(id);
  if (known == alive_.end() || known->second.job.type() == type) return;
  known->second.job.set_type(type);
  campaign_.store().jobs().put(campaign_.id(), known->second.job);
}

/// The scheduler forgets a job minutes after its end, and with it the time of that end.
ListedJob Jobs::as_forgotten(const KnownJob& known) const {
  v1::Job job = known.job;
  job.set_state(std::string(kForgottenJob));
  const JobType* type = find_job_type(campaign_.definition().job_types, job.type());
  const v1::SlurmSpec slurm =
      with_defaults(type != nullptr ? type->slurm : campaign_.spec().slurm());
  // After its last simulation, its worker has waited for another design, and then left.
  const double last_work = campaign_.store().workers().last_work_of_job(pool_.name, job.id());
  const double left = std::max(last_work, job.started_time()) + slurm.idle_timeout_seconds();
  const double wall_time =
      slurm.has_time_seconds() ? job.started_time() + slurm.time_seconds() : kInfinity;
  job.set_ended_time(job.has_started_time()
                         ? std::min({std::max(left, known.listed_at), wall_time, unix_time()})
                         : unix_time());
  return {.job = job, .phase = JobPhase::kEndedFromOutside};
}

std::vector<ListedJob> Jobs::update(const std::vector<ListedJob>& listing,
                                    const std::set<std::string>& awaited) {
  std::map<std::string, ListedJob> present;
  for (const ListedJob& listed : listing) {
    if (!listed.job.has_ended_time() || !ended_.contains(listed.job.id()))
      present[listed.job.id()] = listed;
  }
  for (auto& [id, known] : alive_) {
    if (awaited.contains(id)) continue;
    known.was_never_listed = false;
    if (!present.contains(id)) present[id] = as_forgotten(known);
    present[id].job.set_type(known.job.type());
  }

  std::vector<ListedJob> ended;
  for (const auto& [id, listed] : present) {
    const v1::Job before = alive_.contains(id) ? alive_.at(id).job : v1::Job();
    if (before.state() != listed.job.state())
      logging::info("{}: job {} is {}", campaign_.name(), id, listed.job.state());
    if (before.SerializeAsString() != listed.job.SerializeAsString())
      campaign_.store().jobs().put(campaign_.id(), listed.job);
    file(listed);
    if (listed.job.has_ended_time()) ended.push_back(listed);
  }
  for (auto& [id, known] : alive_) known.listed_at = unix_time();
  return ended;
}

double Jobs::node_hours() const {
  double hours = ended_node_hours_;
  for (const auto& [id, known] : alive_)
    hours += known.job.nodes() * seconds_run(known.job) / kSecondsInAnHour;
  return hours;
}

std::int64_t Jobs::running_nodes() const {
  std::int64_t nodes = 0;
  for (const auto& [id, known] : alive_)
    nodes += known.job.has_started_time() ? known.job.nodes() : 0;
  return nodes;
}

v1::Job Jobs::with_costs(v1::Job job) const {
  const JobUsage usage = campaign_.store().workers().usage_of_job(pool_.name, job.id());
  const double seconds = seconds_run(job);
  job.set_node_hours(job.nodes() * seconds / kSecondsInAnHour);
  job.set_idle_node_hours(job.nodes() * std::max(0.0, seconds - usage.busy_seconds) /
                          kSecondsInAnHour);
  job.set_log_file(to_utf8(pool_.log_of(job.id()).string()));
  return job;
}

v1::PoolStatus Jobs::status(bool with_jobs) const {
  v1::PoolStatus status;
  status.set_node_hours(node_hours());
  status.set_idle_node_hours(ended_idle_node_hours_);
  for (const auto& [id, known] : alive_) {
    const v1::Job& job = known.job;
    status.set_idle_node_hours(status.idle_node_hours() + with_costs(job).idle_node_hours());
    if (job.has_started_time()) status.set_running_jobs(status.running_jobs() + 1);
  }
  status.set_pending_jobs(static_cast<std::uint32_t>(alive_.size()) - status.running_jobs());
  if (!with_jobs) return status;
  for (const v1::Job& job : campaign_.store().jobs().of(campaign_.id())) {
    v1::Job& shown = *status.add_jobs() = with_costs(job);
    const std::vector<JobType>& types = campaign_.definition().job_types;
    const JobType* type = find_job_type(types, job.type());
    if (type == nullptr || types.size() == 1) continue;
    for (const CaseIndex index : type->cases) shown.add_cases(campaign_.cases().name(index));
  }
  return status;
}

}  // namespace sextant
