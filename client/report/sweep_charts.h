// The outputs along each variable that was swept.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// Nothing if there was no sweep.
[[nodiscard]] std::string sweep_charts(const CampaignView& campaign,
                                       std::span<const v1::Evaluation> evaluations);

}  // namespace sextant
