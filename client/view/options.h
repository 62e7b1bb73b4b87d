// How the options of each choice compare, and what the allowed values cost. As sentences and a
// table, for the terminal and the report.
#pragma once

#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "common/text/layout.h"

namespace sextant {

/// A row for each option, the best of each choice first. Only the headings without choices.
[[nodiscard]] Table option_table(const CampaignView& campaign);
/// The designs that would better a row but for a small miss, and how to read the table.
[[nodiscard]] std::vector<std::string> remarks_on_options(const CampaignView& campaign);

/// Empty unless a stored design off the allowed values is better than the best.
[[nodiscard]] std::string cost_of_allowed_values(const CampaignView& campaign);

}  // namespace sextant
