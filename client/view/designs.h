// The results of `eval`, `sample` and `sweep`.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

/// Of a sample, it has only the range of each output.
[[nodiscard]] std::string designs_page(const CampaignView& campaign,
                                       std::span<const v1::Evaluation> designs, bool is_sample,
                                       const Terminal& terminal);

}  // namespace sextant
