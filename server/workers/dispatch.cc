#include "server/workers/dispatch.h"

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "common/os/system.h"
#include "server/workers/run_folders.h"

namespace sextant {
namespace {

struct Choice {
  Campaign* campaign = nullptr;
  TaskId task;
};

/// From the campaign that runs the fewest simulations, of those that have a task for the worker.
std::optional<Choice> choose_task(const std::vector<Campaign*>& waiting,
                                  const WorkerState& worker) {
  std::optional<Choice> chosen;
  for (Campaign* campaign : waiting) {
    if (!worker.serves(*campaign)) continue;
    const std::optional<TaskId> task =
        campaign->next_task({worker.job_type(), [&](CaseIndex index) {
                               return worker.has_time_for(*campaign, index);
                             }});
    if (!task ||
        (worker.leases.contains(worker.suspect_lease) && campaign->queue().is_suspect(*task)))
      continue;
    if (!chosen || campaign->queue().running().size() < chosen->campaign->queue().running().size())
      chosen = {campaign, *task};
  }
  return chosen;
}

void add_earlier_cases(const Campaign& campaign, TaskId task, v1::Assignment& assignment) {
  const std::set<CaseIndex> remade =
      assignment.lease().attempt() > 1 ? campaign.queue().remade_for(task) : std::set<CaseIndex>();
  for (const CaseIndex index : campaign.cases().after(task.case_index)) {
    const TaskRecord result =
        campaign.queue().case_results().find({task.evaluation, index}).value();
    v1::EarlierCase& earlier = *assignment.add_after();
    earlier.set_name(result.case_name);
    earlier.set_folder(result.folder);
    earlier.set_lease_id(result.lease_id);
    earlier.set_was_remade(remade.contains(index));
    *earlier.mutable_outputs() = result.result.outputs();
    *earlier.mutable_lists() = result.result.lists();
  }
}

void assign(const Choice& choice, WorkerState& worker, WorkerRegistry& registry) {
  Campaign& campaign = *choice.campaign;
  const v1::Lease lease =
      campaign.queue().lease(choice.task, worker.hello().worker_id(), worker.free_slot());
  worker.leases[lease.id()] = lease;
  if (campaign.queue().is_suspect(choice.task)) worker.suspect_lease = lease.id();
  if (!worker.problem.empty()) {
    worker.retried_leases.insert(lease.id());
    worker.retry_at = steady_time() + worker.seconds_between_retries;
  }

  v1::CoordinatorMessage message;
  v1::Assignment& assignment = *message.mutable_assignment();
  *assignment.mutable_lease() = lease;
  assignment.set_campaign(campaign.name());
  assignment.set_revision(campaign.record().revision);
  choose_folder(campaign, assignment);
  const Point& point = campaign.evaluations().at(choice.task.evaluation).point;
  assignment.mutable_point()->Assign(point.begin(), point.end());
  add_earlier_cases(campaign, choice.task, assignment);
  registry.send(worker, std::move(message));
}

/// A pool's worker that has time only for short cases would keep the long ones from a new job.
bool keeps_tasks_waiting(const Campaign& campaign, const WorkerState& worker) {
  const PendingTasks& pending = campaign.queue().pending();
  return worker.job_type() && pending.ready_for(*worker.job_type()) > 0 &&
         !pending.first_ready({worker.job_type(), [&](CaseIndex index) {
                                 return worker.has_time_for(campaign, index);
                               }});
}

std::optional<std::string> reason_to_dismiss(const Campaigns& campaigns,
                                             const WorkerState& worker) {
  bool is_wanted = false;
  for (const auto& [id, campaign] : campaigns) {
    if (!campaign.is_running() || !worker.serves(campaign)) continue;
    if (worker.has_time_for(campaign) && !keeps_tasks_waiting(campaign, worker))
      return std::nullopt;
    is_wanted = true;
  }
  if (is_wanted && !worker.end_of_job().empty()) return worker.end_of_job();
  if (is_wanted) return "too little time is left for a simulation";
  if (!worker.hello().pool().empty()) return "its campaign no longer runs, or needs other jobs";
  return std::nullopt;
}

}  // namespace

void assign_tasks(Campaigns& campaigns, WorkerRegistry& registry) {
  std::vector<Campaign*> waiting;
  for (auto& [id, campaign] : campaigns) {
    if (campaign.next_task()) waiting.push_back(&campaign);
  }
  for (bool has_assigned = true; has_assigned;) {
    has_assigned = false;
    for (auto& [id, worker] : registry.workers()) {
      if (waiting.empty()) return;
      const std::optional<Choice> choice =
          worker.can_take_work() ? choose_task(waiting, worker) : std::nullopt;
      if (!choice) continue;
      assign(*choice, worker, registry);
      has_assigned = true;
      if (!choice->campaign->next_task()) std::erase(waiting, choice->campaign);
    }
  }
}

void dismiss_unneeded_workers(const Campaigns& campaigns, WorkerRegistry& registry) {
  for (auto& [id, worker] : registry.workers()) {
    if (!worker.is_present() || !worker.leases.empty()) continue;
    const std::optional<std::string> reason = reason_to_dismiss(campaigns, worker);
    if (reason) registry.dismiss(worker, *reason);
  }
}

}  // namespace sextant
