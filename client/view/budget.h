// What the views say of a campaign's budget: max_evaluations, max_rounds, and its pool's limits.
#pragma once

#include <string>

#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// "3 of 5", or "3" without a max_rounds.
[[nodiscard]] std::string rounds_of_budget(const v1::CampaignStatus& status);

/// "60 of 200" with " of " as the separator, or "60" if max_rounds is the only limit.
[[nodiscard]] std::string evaluations_of_budget(const v1::CampaignStatus& status,
                                                const char* separator = " of ");

/// After a stop as `budget`, the keys that have ended it: "max_rounds".
[[nodiscard]] std::string spent_keys(const v1::CampaignSpec& spec,
                                     const v1::CampaignStatus& status);

/// The flags by which `resume` doubles those. Empty if a limit of the pool has ended it.
[[nodiscard]] std::string flags_to_go_on(const v1::CampaignStatus& status);

}  // namespace sextant
