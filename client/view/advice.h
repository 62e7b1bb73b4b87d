// What the user might do next. It follows from a campaign's state and stop reason alone: the cause
// of a stop, and any cure that is particular to it, are in the method's explanation.
#pragma once

#include <string>

#include "client/view/campaign.h"
#include "common/spec/earlier_model.h"

namespace sextant {

[[nodiscard]] std::string advice(const CampaignView& campaign);

/// The same without what_is_known(), for a page that says that elsewhere.
[[nodiscard]] std::string next_step(const CampaignView& campaign);

/// What is and is not known of the best design after a stop that is no verdict; else empty.
[[nodiscard]] std::string what_is_known(const CampaignView& campaign);

}  // namespace sextant
