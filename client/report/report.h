// The page of `sextant report`.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

/// The evaluations are in the order of their ids, and the failed ones have their logs.
[[nodiscard]] std::string report_page(const CampaignView& campaign, const v1::Insight& insight,
                                      std::span<const v1::Evaluation> evaluations,
                                      const v1::BoxEffects& effects = {});

}  // namespace sextant
