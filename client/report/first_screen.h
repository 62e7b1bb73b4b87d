// The top of the report: the answer, for a reader who has not seen the campaign file.
#pragma once

#include <string>
#include "client/view/campaign.h"
#include "client/view/history.h"

namespace sextant {

[[nodiscard]] std::string first_screen(const CampaignView& campaign, const v1::Insight& insight,
                                       const HistoryView& history);

/// What the search has cost, as figures to take in at a glance.
[[nodiscard]] std::string effort_tiles(const CampaignView& campaign);

}  // namespace sextant
