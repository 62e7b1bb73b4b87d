// What an edit of a campaign has changed, in words.
#pragma once

#include <string>
#include <vector>
#include "sextant/v1/campaign.pb.h"

namespace sextant {

/// A phrase for each difference, such as "added the case gust". Files are compared by `content`,
/// which may be a digest. Where the campaign file lay, and its comments, do not count.
[[nodiscard]] std::vector<std::string> spec_changes(const v1::CampaignSpec& before,
                                                    const v1::CampaignSpec& after);

}  // namespace sextant
