// A campaign's revisions, and the tags of its designs.
#pragma once

#include <string>
#include "server/campaign/campaign.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

/// Call it before an edit changes anything. With `keeps_results`, that edit changes the simulation.
void record_end_of_revision(Campaign& campaign, bool keeps_results);

/// All but `earlier_campaigns`.
[[nodiscard]] v1::CampaignHistory history_view(const Campaign& campaign);

// These throw Refusal.

[[nodiscard]] v1::CampaignSpec spec_of_revision(const Campaign& campaign,
                                                const v1::GetCampaignRequest& request);
void set_tag(Campaign& campaign, const v1::SetTagRequest& request);
[[nodiscard]] EvaluationId tagged_evaluation(const Campaign& campaign, const std::string& label);

}  // namespace sextant
