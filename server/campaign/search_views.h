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

struct Baseline {
  EvaluationId id = 0;
  v1::CampaignStatus::Baseline kind = v1::CampaignStatus::BASELINE_START;
};

/// The design against which the best is measured. There must be a best one.
[[nodiscard]] Baseline baseline_of(const CampaignSearch& search);

/// The first feasible design within 1% of the best one, if there is one objective.
[[nodiscard]] std::optional<EvaluationId> near_best_of(const CampaignSearch& search);

}  // namespace sextant
