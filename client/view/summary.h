// What has been learnt? The page of `best`, and of the end of `run`.
#pragma once

#include <string>

#include "client/view/campaign.h"
#include "client/view/page.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

[[nodiscard]] std::string summary_page(const CampaignView& campaign, const v1::Insight& insight,
                                       const Terminal& terminal);

}  // namespace sextant
