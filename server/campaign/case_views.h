// What the API shows of a campaign's cases and tasks.
#pragma once

#include "server/campaign/campaign.h"

namespace sextant {

/// Adds an evaluation's tasks and all their attempts, and to a pending one the outputs so far.
void add_tasks(const Campaign& campaign, v1::Evaluation& evaluation);

[[nodiscard]] v1::Task running_task_view(const Campaign& campaign, const RunningAttempt& attempt);

/// Adds the figures of each case, and a note on those that have no effect.
void add_cases(const Campaign& campaign, v1::CampaignStatus& status);

}  // namespace sextant
