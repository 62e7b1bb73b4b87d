// Which worker gets which point, and which worker is sent home.
#pragma once

#include "server/campaign/campaign.h"
#include "server/workers/worker_registry.h"

namespace sextant {

/// Spreads points over workers, and shares slots evenly among campaigns.
void assign_points(Campaigns& campaigns, Workforce& workforce);

/// An idle worker that can be of no more use costs node-hours, and keeps a new job from its place.
void dismiss_useless_workers(const Campaigns& campaigns, Workforce& workforce);

}  // namespace sextant
