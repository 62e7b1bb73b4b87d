#include "server/pool/jobs.h"

#include <algorithm>

#include "common/os/log.h"
#include "server/pool/job_script.h"
#include "server/pool/slurm_commands.h"

namespace sextant {
namespace {

constexpr double kSecondsInAnHour = 3600.0;

double seconds_run(const v1::Job& job) {
  if (!job.has_started_time()) return 0.0;
  return std::max(0.0,
                  (job.has_ended_time() ? job.ended_time() : unix_time()) - job.started_time());
}

}  // namespace

Jobs::Jobs(const Campaign& campaign, const ServerConfig& config)
    : campaign_(campaign), config_(config) {
  for (const v1::Job& job : campaign_.store().jobs().of(campaign_.id())) file(job);
}

void Jobs::file(const v1::Job& job) {
  if (!job.has_ended_time()) {
    alive_[job.id()] = job;
    return;
  }
  const v1::Job costed = with_costs(job);
  ended_node_hours_ += costed.node_hours();
  ended_idle_node_hours_ += costed.idle_node_hours();
  ended_.insert(job.id());
  alive_.erase(job.id());
}

void Jobs::add(const std::string& id, std::uint32_t nodes) {
  v1::Job job;
  job.set_id(id);
  job.set_state("PENDING");
  job.set_nodes(nodes);
  job.set_submitted_time(unix_time());
  campaign_.store().jobs().put(campaign_.id(), job);
  file(job);
}

std::vector<v1::Job> Jobs::update(const std::vector<v1::Job>& listing) {
  std::map<std::string, v1::Job> present = alive_;
  for (auto& [id, job] : present) {
    job.set_state(std::string(slurm::kGone));
    // It ended at some time since the last listing, and no later than its wall time.
    const v1::SlurmSpec& slurm = campaign_.spec().slurm();
    const bool is_bounded = job.has_started_time() && slurm.has_time_seconds();
    job.set_ended_time(
        std::min(unix_time(), is_bounded ? job.started_time() + slurm.time_seconds() : kInfinity));
  }
  for (const v1::Job& job : listing) {
    if (job.has_ended_time() && ended_.contains(job.id())) continue;
    present[job.id()] = job;
  }

  std::vector<v1::Job> ended;
  for (const auto& [id, job] : present) {
    const auto known = alive_.find(id);
    if (known != alive_.end() && known->second.SerializeAsString() == job.SerializeAsString()) {
      continue;
    }
    if (known == alive_.end() || known->second.state() != job.state()) {
      logging::info("{}: job {} is {}", campaign_.name(), id, job.state());
    }
    campaign_.store().jobs().put(campaign_.id(), job);
    file(job);
    if (job.has_ended_time()) ended.push_back(job);
  }
  return ended;
}

double Jobs::node_hours() const {
  double hours = ended_node_hours_;
  for (const auto& [id, job] : alive_) hours += job.nodes() * seconds_run(job) / kSecondsInAnHour;
  return hours;
}

std::int64_t Jobs::running_nodes() const {
  std::int64_t nodes = 0;
  for (const auto& [id, job] : alive_) nodes += job.has_started_time() ? job.nodes() : 0;
  return nodes;
}

v1::Job Jobs::with_costs(v1::Job job) const {
  const JobUsage usage =
      campaign_.store().workers().usage_of_job(campaign_.record().pool_name, job.id());
  const double seconds = seconds_run(job);
  job.set_node_hours(job.nodes() * seconds / kSecondsInAnHour);
  job.set_idle_node_hours(job.nodes() * std::max(0.0, seconds - usage.busy_seconds) /
                          kSecondsInAnHour);
  job.set_log_file(job_log(config_, job.id()));
  return job;
}

v1::PoolStatus Jobs::status(bool with_jobs) const {
  v1::PoolStatus status;
  status.set_node_hours(node_hours());
  status.set_idle_node_hours(ended_idle_node_hours_);
  for (const auto& [id, job] : alive_) {
    status.set_idle_node_hours(status.idle_node_hours() + with_costs(job).idle_node_hours());
    if (job.has_started_time()) status.set_running_jobs(status.running_jobs() + 1);
  }
  status.set_pending_jobs(static_cast<std::uint32_t>(alive_.size()) - status.running_jobs());
  if (!with_jobs) return status;
  for (const v1::Job& job : campaign_.store().jobs().of(campaign_.id())) {
    *status.add_jobs() = with_costs(job);
  }
  return status;
}

}  // namespace sextant
