// The report's section on scatter: rates, histograms against the limits, and each input's shares.
#pragma once

#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// Empty unless the campaign has the figures.
[[nodiscard]] std::string scatter_findings(const CampaignView& campaign,
                                           const v1::Insight& insight);

}  // namespace sextant
