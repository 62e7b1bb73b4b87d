// What users may do to a stored campaign and its results.
// Each of these throws Refusal before it changes anything.
#pragma once

#include <string>

#include "server/campaign/campaign.h"

namespace sextant {

/// Unique among a user's jobs, and fit for SLURM's comma-separated lists of names.
[[nodiscard]] std::string make_pool_name(const std::string& campaign);

/// Stores a new campaign, paused.
[[nodiscard]] CampaignRecord create_campaign(Store& store, const v1::CampaignSpec& spec);

/// Throws Refusal if they do not fit the spec. Needs no campaign, so it can come first.
void check_imports(const v1::ImportEvaluationsRequest& request);
v1::ImportEvaluationsResponse import_evaluations(Campaign& campaign,
                                                 const v1::ImportEvaluationsRequest& request);

void resume_by_request(Campaign& campaign, const v1::ResumeRequest& request);

/// Both return how many were queued.
std::int64_t requeue_all_failures(Campaign& campaign);
std::int64_t retry_failures(Campaign& campaign, const v1::RetryRequest& request);

void kill_evaluation(Campaign& campaign, EvaluationId id);

}  // namespace sextant
