#include "server/workers/worker_state.h"

#include <algorithm>
#include <vector>

#include "common/os/system.h"

namespace sextant {

bool WorkerState::can_take_work() const {
  return is_present() && !is_suspended && leases.size() < hello().slots() &&
         (problem.empty() || steady_time() >= retry_at);
}

std::uint32_t WorkerState::free_slot() const {
  std::vector<bool> is_taken(leases.size() + 1);
  for (const auto& [id, lease] : leases) {
    if (lease.slot() < is_taken.size()) is_taken[lease.slot()] = true;
  }
  return static_cast<std::uint32_t>(std::find(is_taken.begin(), is_taken.end(), false) -
                                    is_taken.begin());
}

bool WorkerState::serves(const Campaign& campaign) const {
  return is_meant_for(campaign) && hello().spec_version() >= campaign.definition().spec_version;
}

std::optional<std::string> WorkerState::job_type() const {
  return hello().pool().empty() ? std::nullopt : std::optional(hello().job_type());
}

bool WorkerState::is_meant_for(const Campaign& campaign) const {
  if (!hello().pool().empty()) {
    return campaign.record().uses_pool && hello().pool() == campaign.record().pool_name &&
           find_job_type(campaign.definition().job_types, hello().job_type()) != nullptr;
  }
  return hello().campaign().empty() || hello().campaign() == campaign.name();
}

bool WorkerState::has_time_for(const Campaign& campaign) const {
  return std::ranges::any_of(campaign.definition().job_types, [&](const JobType& type) {
    return job_type().value_or(type.id) == type.id &&
           std::ranges::any_of(type.cases,
                               [&](CaseIndex index) { return has_time_for(campaign, index); });
  });
}

bool WorkerState::has_time_for(const Campaign& campaign, CaseIndex index) const {
  if (!record.end_time) return true;
  const v1::SimulationSpec& simulation = campaign.cases().simulation(index);
  double needed = 0.0;
  if (!simulation.restartable()) {
    needed = campaign.expected_seconds(index).value_or(simulation.timeout_seconds());
  }
  // No job of a pool has more time than a new one, so a new one always tries.
  constexpr double kStillNew = 0.9;
  if (!hello().pool().empty()) needed = std::min(needed, kStillNew * hello().seconds_left());
  return unix_time() + needed < *record.end_time;
}

std::string WorkerState::end_of_job() const {
  if (hello().job_id().empty() || unix_time() < record.end_time.value_or(kInfinity)) return {};
  return "its job " + hello().job_id() + " is pre-empted, or at its time limit";
}

v1::WorkerStatus WorkerState::status() const {
  v1::WorkerStatus status;
  status.set_name(hello().name());
  status.set_host(hello().host());
  status.set_slots(hello().slots());
  status.set_busy(static_cast<std::uint32_t>(leases.size()));
  status.set_campaign(hello().campaign());
  status.set_job_id(hello().job_id());
  if (record.end_time) status.set_end_time(*record.end_time);
  status.set_connected(session != nullptr);
  status.set_silent_seconds(silent_seconds);
  status.set_problem(problem);
  return status;
}

}  // namespace sextant
