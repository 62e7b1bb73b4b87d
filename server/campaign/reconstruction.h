// The best design of a revision whose end an earlier release did not record.
#pragma once

#include "server/campaign/campaign.h"

namespace sextant {

/// Judges the results that had arrived when the revision ended by that revision's formulas. The id
/// is 0 if none had, or if the store does not show which were in force.
[[nodiscard]] v1::Evaluation reconstruct_best(const Campaign& campaign,
                                              const v1::CampaignSpec& spec, std::int64_t number,
                                              double began, double ended);

}  // namespace sextant
