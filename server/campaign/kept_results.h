// Simulating a design again whose result was kept through a change of the simulation.
#pragma once

#include <optional>
#include <set>
#include <string>
#include "server/campaign/campaign.h"

namespace sextant {

/// Whether the report shows pictures from this design's run folder.
[[nodiscard]] bool is_pictured(const Campaign& campaign, EvaluationId id);

/// Queues those of these designs that have such a result, under their ids, and also the start
/// or the best design if the report needs its run folder and that is gone. Returns their number.
std::int64_t renew_results(Campaign& campaign, const std::set<EvaluationId>& ids);

/// The scattered copies that have such a result.
[[nodiscard]] std::set<EvaluationId> kept_copies(const Campaign& campaign, bool only_monte_carlo);

/// Whether any design still waits to be simulated again, and one that was the best until then.
[[nodiscard]] bool awaits_renewals(const Campaign& campaign);
[[nodiscard]] std::optional<EvaluationId> best_under_renewal(const Campaign& campaign);

/// The designs that still wait for that get their earlier results back.
void give_up_renewals(Campaign& campaign);

/// A note, if a new result has shown that the other kept ones are not to be trusted.
[[nodiscard]] std::optional<std::string> note_on_renewed_results(const Campaign& campaign);

}  // namespace sextant
