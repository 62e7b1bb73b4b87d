// Which incomplete designs get their missing cases. Doing so costs no budget, and fewer simulations
// than a new design does, but most old designs are of no more use to the search.
#pragma once

#include <set>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

/// Call it before an edit that replaces one case or more. They are the designs that are the
/// campaign's answer so far, the one against which that is measured, and enough others for the
/// method's first models. If nothing has succeeded, they are those that have failed, since the edit
/// is most likely the fix.
[[nodiscard]] std::set<EvaluationId> designs_to_go_on_from(const Campaign& campaign,
                                                           const std::set<EvaluationId>& optima,
                                                           std::size_t missing_cases);

/// Queues those of them that are incomplete and may be simulated. Returns their number.
std::int64_t complete_designs(Campaign& campaign, const std::set<EvaluationId>& ids);

/// Stores what the driver has just proposed. The method does not see incomplete designs, and so may
/// propose one again, as it does the start. That one is completed instead.
void add_round(Campaign& campaign, const std::vector<Candidate>& round);

}  // namespace sextant
