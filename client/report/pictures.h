// The pictures that [report] names, from the run folders of the start and the best design.
#pragma once

#include <span>
#include <string>
#include "client/view/campaign.h"

namespace sextant {

/// They are read now and embedded, so that the page is whole wherever it is sent. One that cannot
/// be shown leaves a sentence on why. `evaluations` has the tasks of the designs.
[[nodiscard]] std::string pictures(const CampaignView& campaign,
                                   std::span<const v1::Evaluation> evaluations);

}  // namespace sextant
