// What users may change in a stored campaign, and what becomes of its results.
// Each of these throws Refusal before it changes anything.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

struct Revision {
  /// Whether anything differs that bears on the campaign's course.
  bool matters = false;
  std::vector<std::string> notes;
};

/// Unique among a user's jobs, and fit for SLURM's comma-separated lists of names.
[[nodiscard]] std::string make_pool_name(const std::string& campaign);

/// Stores a new campaign, paused.
[[nodiscard]] CampaignRecord create_campaign(Store& store, const v1::CampaignSpec& spec);

/// Puts the spec in force. Results from another simulation are kept only at the user's word.
Revision revise(Campaign& campaign, const v1::CampaignSpec& spec, v1::OnChange on_change);

/// Throws Refusal if they do not fit the spec. Needs no campaign, so it can come first.
void check_imports(const v1::ImportEvaluationsRequest& request);
v1::ImportEvaluationsResponse import_evaluations(Campaign& campaign,
                                                 const v1::ImportEvaluationsRequest& request);

void resume_by_request(Campaign& campaign, const v1::ResumeRequest& request);

/// Returns how many were queued.
std::int64_t retry_failures(Campaign& campaign, const v1::RetryRequest& request);

void kill_evaluation(Campaign& campaign, EvaluationId id);

}  // namespace sextant
