// Stops a campaign in good order at its max_node_hours or its deadline.
#pragma once

#include "server/campaign/campaign.h"
#include "server/pool/jobs.h"

namespace sextant {

/// Closes the campaign once no more simulations would fit, and finishes it when none runs.
void enforce_cost_limits(Campaign& campaign, const Jobs& jobs);

}  // namespace sextant
