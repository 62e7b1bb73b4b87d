// Which variables matter, for the terminal, as JSON, and in the sentences that the report has too.
#pragma once

#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

/// Without the formulas that are just one output.
[[nodiscard]] std::vector<const v1::QuantityEffects*> effects_to_show(
    const CampaignView& campaign, const v1::BoxEffects& effects);

/// "12%", "1.2%" or "0.0%".
[[nodiscard]] std::string percent_figure(double share);

/// How good its model is, or why there is no ranking and what would help; then its interactions.
[[nodiscard]] std::vector<std::string> remarks_on(const v1::QuantityEffects& quantity);

/// What the shares are, the variables that matter to nothing, where simulations fail, and the
/// notes.
[[nodiscard]] std::vector<std::string> general_remarks(const v1::BoxEffects& effects);

[[nodiscard]] std::string effects_page(const CampaignView& campaign, const v1::BoxEffects& effects,
                                       const Terminal& terminal);
[[nodiscard]] std::string effects_json(const CampaignView& campaign, const v1::BoxEffects& effects);

}  // namespace sextant
