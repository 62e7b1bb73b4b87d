// A campaign as the API shows it.
#pragma once

#include <cstdint>

#include "server/campaign/campaign.h"

namespace sextant {

enum class Logs : std::uint8_t { kNone, kOfFailures };

/// Throws Refusal if there is no such evaluation. With cases, it leaves out tasks and attempts.
[[nodiscard]] v1::Evaluation evaluation_view(const Campaign& campaign, EvaluationId id, Logs logs);

[[nodiscard]] v1::ListEvaluationsResponse evaluations_page(
    const Campaign& campaign, const v1::ListEvaluationsRequest& request);

/// All but what the workers, the proposer and the pool know.
[[nodiscard]] v1::CampaignStatus status_view(const Campaign& campaign, std::int64_t batch);

/// What can be said of a campaign that cannot be loaded.
[[nodiscard]] v1::CampaignStatus status_without_results(const Campaign& campaign);

/// The case whose logs are meant. Throws Refusal if the request names one that is not there.
[[nodiscard]] CaseIndex case_to_read(const Campaign& campaign, const v1::ReadLogsRequest& request);

/// The ends that the store has of what the evaluation printed; none of a running one.
[[nodiscard]] v1::ReadLogsResponse stored_logs_view(const Campaign& campaign,
                                                    const v1::ReadLogsRequest& request);

}  // namespace sextant
