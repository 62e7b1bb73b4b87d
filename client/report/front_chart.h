// The report's plot of a front, as HTML.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// The second objective against the first: the front, and the other evaluations that lie near it.
/// Nothing if the campaign has no front.
[[nodiscard]] std::string front_chart(const CampaignView& campaign,
                                      std::span<const v1::Evaluation> evaluations);

}  // namespace sextant
