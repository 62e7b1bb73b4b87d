// The figures of a design's scatter as --json prints them. Scripts rely on these keys.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// The value of the key `scatter` in `best --json`. The campaign must have the figures.
[[nodiscard]] nlohmann::ordered_json scatter_of_best(const CampaignView& campaign,
                                                     const v1::Insight& insight);

/// What `sextant scatter --json` prints.
[[nodiscard]] std::string study_json(const v1::CampaignSpec& spec, const v1::Evaluation& design,
                                     const v1::ScatterFigures& figures);

}  // namespace sextant
