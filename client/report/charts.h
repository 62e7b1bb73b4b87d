// The report's plots of the objective, the variables and the constraints, as HTML.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

/// Objective and violation, by round and by time.
[[nodiscard]] std::string convergence_charts(const CampaignView& campaign,
                                             std::span<const v1::Evaluation> evaluations);

/// Each variable's path within its bounds.
[[nodiscard]] std::string variable_charts(const CampaignView& campaign,
                                          std::span<const v1::Evaluation> evaluations);

/// Each constraint's margin, the tightest first.
[[nodiscard]] std::string margin_charts(const CampaignView& campaign, const v1::Insight& insight,
                                        std::span<const v1::Evaluation> evaluations);

}  // namespace sextant
