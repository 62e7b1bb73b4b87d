// Which worker gets which task, and which worker is told to end.
#pragma once

#include "server/campaign/campaign.h"
#include "server/workers/worker_registry.h"

namespace sextant {

/// Spreads tasks over workers, and shares slots evenly among campaigns.
void assign_tasks(Campaigns& campaigns, WorkerRegistry& registry);

/// An idle worker that can be of no more use costs node-hours, and keeps a new job from its place.
void dismiss_unneeded_workers(const Campaigns& campaigns, WorkerRegistry& registry);

}  // namespace sextant
