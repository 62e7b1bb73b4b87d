// The report's plots of the outputs that are lists, at the start and at the best design.
#pragma once

#include <string>
#include "client/view/campaign.h"

namespace sextant {

/// Nothing without such outputs. Those of fits have plots of their own.
[[nodiscard]] std::string list_charts(const CampaignView& campaign, const v1::Insight& insight);

}  // namespace sextant
