// What an edit of constants and options does to the stored results, in words.
#pragma once

#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

[[nodiscard]] std::int64_t results_at_other_constants(const Campaign& campaign);

/// For a campaign that has taken the edit, given its spec and that count from before.
[[nodiscard]] std::vector<std::string> notes_on_constants(const v1::CampaignSpec& before,
                                                          std::int64_t others_before,
                                                          const Campaign& campaign);

}  // namespace sextant
