// Simulating a design again whose result was kept through a change of the simulation.
#pragma once

#include <optional>
#include <set>
#include <string>
#include "server/campaign/campaign.h"

namespace sextant {

/// Queues those of these designs that have such a result, under their ids. Returns their number.
std::int64_t renew_results(Campaign& campaign, const std::set<EvaluationId>& ids);

/// The designs that still wait for that get their earlier results back.
void give_up_renewals(Campaign& campaign);

/// A note, if a new result has shown that the other kept ones are not to be trusted.
[[nodiscard]] std::optional<std::string> note_on_renewed_results(const Campaign& campaign);

}  // namespace sextant
