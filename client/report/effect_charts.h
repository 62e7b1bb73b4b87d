// Which variables matter: the matrix of shares, each main effect, and how well the models predict.
#pragma once

#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// Nothing if there are no effects.
[[nodiscard]] std::string effect_charts(const CampaignView& campaign,
                                        const v1::BoxEffects& effects);

}  // namespace sextant
