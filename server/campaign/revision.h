// What becomes of a campaign and its results when it is submitted with an edited spec.
#pragma once

#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

struct Revision {
  /// Whether anything differs that bears on the campaign's course.
  bool matters = false;
  std::vector<std::string> notes;
};

/// Puts the spec in force. Results from another simulation are kept only at the user's word:
/// without it, this throws Refusal before it changes anything.
Revision revise(Campaign& campaign, const v1::CampaignSpec& spec, v1::OnChange on_change);

}  // namespace sextant
