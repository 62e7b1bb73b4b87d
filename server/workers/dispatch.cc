#include "server/workers/dispatch.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/workers/run_folders.h"

namespace sextant {
namespace {

/// Of those that the worker can serve, the one that runs the fewest simulations.
Campaign* choose_campaign(const std::vector<Campaign*>& waiting, const WorkerState& worker) {
  Campaign* chosen = nullptr;
  for (Campaign* campaign : waiting) {
    if (!worker.serves(*campaign) || !worker.has_time_for(*campaign)) continue;
    if (worker.leases.contains(worker.suspect_lease) &&
        campaign->queue().is_suspect(*campaign->next_evaluation())) {
      continue;
    }
    if (chosen == nullptr ||
        campaign->queue().running().size() < chosen->queue().running().size()) {
      chosen = campaign;
    }
  }
  return chosen;
}

void assign_next_evaluation(Campaign& campaign, WorkerState& worker, WorkerRegistry& registry) {
  const EvaluationId id = *campaign.next_evaluation();
  const v1::Lease lease =
      campaign.queue().lease(id, worker.hello().worker_id(), worker.free_slot());
  worker.leases[lease.id()] = lease;
  if (campaign.queue().is_suspect(id)) worker.suspect_lease = lease.id();

  v1::CoordinatorMessage message;
  v1::Assignment& assignment = *message.mutable_assignment();
  *assignment.mutable_lease() = lease;
  assignment.set_campaign(campaign.name());
  assignment.set_revision(campaign.record().revision);
  choose_folder(campaign, assignment);
  const Point& point = campaign.evaluations().at(id).point;
  assignment.mutable_point()->Assign(point.begin(), point.end());
  registry.send(worker, std::move(message));
}

std::optional<std::string> reason_to_dismiss(const Campaigns& campaigns,
                                             const WorkerState& worker) {
  bool is_wanted = false;
  for (const auto& [id, campaign] : campaigns) {
    if (!campaign.is_running() || !worker.serves(campaign)) continue;
    if (worker.has_time_for(campaign)) return std::nullopt;
    is_wanted = true;
  }
  if (is_wanted && !worker.end_of_job().empty()) return worker.end_of_job();
  if (is_wanted) return "too little time is left for a simulation";
  if (!worker.hello().pool().empty()) return "its campaign no longer runs";
  return std::nullopt;
}

}  // namespace

void assign_evaluations(Campaigns& campaigns, WorkerRegistry& registry) {
  std::vector<Campaign*> waiting;
  for (auto& [id, campaign] : campaigns) {
    if (campaign.next_evaluation()) waiting.push_back(&campaign);
  }
  for (bool has_assigned = true; has_assigned;) {
    has_assigned = false;
    for (auto& [id, worker] : registry.workers()) {
      if (waiting.empty()) return;
      Campaign* campaign = worker.can_take_work() ? choose_campaign(waiting, worker) : nullptr;
      if (campaign == nullptr) continue;
      assign_next_evaluation(*campaign, worker, registry);
      has_assigned = true;
      if (!campaign->next_evaluation()) std::erase(waiting, campaign);
    }
  }
}

void dismiss_unneeded_workers(const Campaigns& campaigns, WorkerRegistry& registry) {
  for (auto& [id, worker] : registry.workers()) {
    if (!worker.is_present() || !worker.leases.empty()) continue;
    const std::optional<std::string> reason = reason_to_dismiss(campaigns, worker);
    if (!reason) continue;
    worker.is_leaving = true;
    v1::CoordinatorMessage message;
    message.mutable_dismissal()->set_reason(*reason);
    registry.send(worker, std::move(message));
  }
}

}  // namespace sextant
