// The report's plots of measured against simulated values, and of their residuals, as HTML.
#pragma once

#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// Empty for a campaign without fits, or without a design that succeeded.
[[nodiscard]] std::string fit_charts(const CampaignView& campaign);

}  // namespace sextant
