// Shows how far a check's job has got.
#pragma once

#include <string>

#include "client/check/cluster_check.h"
#include "client/view/page.h"

namespace sextant {

[[nodiscard]] std::string cluster_page(const v1::CampaignSpec& spec, const ClusterCheck& check,
                                       const Terminal& terminal);
[[nodiscard]] std::string cluster_json(const v1::CampaignSpec& spec, const ClusterCheck& check);

}  // namespace sextant
