// A campaign's convergence, in a few lines of ASCII.
#pragma once

#include <cstddef>
#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// The best design's objective by evaluation, or its violation as long as none is feasible.
/// Empty until there is a change to show.
[[nodiscard]] std::string convergence_chart(const CampaignView& campaign, std::size_t width);

}  // namespace sextant
