// What the views say of a design that is markedly better than the best, and just misses a limit.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "common/text/layout.h"

namespace sextant {

// These need a status that has such a design.

/// "Nearly feasible: evaluation 57"
[[nodiscard]] std::string nearly_feasible_heading(const CampaignView& campaign);
/// What it gains, and which limits it misses by how much.
[[nodiscard]] std::string nearly_feasible_in_words(const CampaignView& campaign);
[[nodiscard]] std::string nearly_feasible_advice(const CampaignView& campaign);
/// Its variables beside those of the best design.
[[nodiscard]] Table nearly_feasible_table(const CampaignView& campaign);
/// Adds `gain`, `misses`, `constraints` and `advice` to the design's object.
void add_nearly_feasible_keys(const CampaignView& campaign, nlohmann::ordered_json& object);

}  // namespace sextant
