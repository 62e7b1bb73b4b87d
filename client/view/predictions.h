// What the models say that designs would give.
#pragma once

#include <string>

#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

[[nodiscard]] std::string predictions_page(const CampaignView& campaign,
                                           const v1::PredictResponse& response,
                                           const Terminal& terminal);
[[nodiscard]] std::string predictions_json(const CampaignView& campaign,
                                           const v1::PredictResponse& response);

}  // namespace sextant
