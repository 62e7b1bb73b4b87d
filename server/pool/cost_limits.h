// Stops a campaign in good order at its max_node_hours or its deadline, and foresees that stop.
#pragma once

#include "server/campaign/campaign.h"
#include "server/pool/jobs.h"

namespace sextant {

/// Closes the campaign once no more simulations would fit, and finishes it when none runs.
void enforce_cost_limits(Campaign& campaign, const Jobs& jobs);

/// What those two limits leave for rounds of `batch` designs, going by the simulations so far. It
/// sets no limit if the campaign has neither, or until each case has succeeded once. See RoundPlan
/// for `speedup`.
[[nodiscard]] Remaining left_by_cost_limits(const Campaign& campaign, const Jobs& jobs,
                                            std::int64_t batch, double speedup);

}  // namespace sextant
