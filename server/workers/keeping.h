// Which run folders a campaign's `keep` lets go.
#pragma once

#include <optional>

#include "server/campaign/campaign.h"

namespace sextant {

/// After a result for `id`. The worker removes the folders, since only it may be able to reach
/// them.
void add_discards(const Campaign& campaign, EvaluationId id,
                  std::optional<EvaluationId> best_before, v1::Acknowledgement& acknowledgement);

}  // namespace sextant
