// What the user might do next. It follows from a campaign's state and stop reason alone: the cause
// of a stop, and any cure that is particular to it, are in the method's explanation.
#pragma once

#include <string>

#include "client/view/campaign.h"

namespace sextant {

[[nodiscard]] std::string advice(const CampaignView& campaign);

/// Its campaign file, as a word of a command.
[[nodiscard]] std::string file_word(const CampaignView& campaign);

}  // namespace sextant
