// What a status says of the search: its budget of rounds, its phase, and where it is.
#pragma once

#include <cstdint>

#include "server/campaign/campaign.h"

namespace sextant {

/// Sets max_evaluations and round_budget, for further rounds of `batch` designs.
void add_budget(const Campaign& campaign, std::int64_t batch, v1::CampaignStatus& status);

/// They follow from the purposes of the latest designs, and so need no checkpoint.
[[nodiscard]] v1::CampaignStatus::Phase phase_of(const EvaluationLog& log);
[[nodiscard]] std::optional<EvaluationId> latest_step_of(const CampaignSearch& search);

/// The evaluation of the start, if that has succeeded, and requested designs came before any
/// search.
[[nodiscard]] std::optional<EvaluationId> start_after_requests(const CampaignSearch& search);

}  // namespace sextant
